/* stopwatch COMMAND...: prints the microseconds from before COMMAND's fork until it is reaped,
 * and its peak memory in kB. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static long long microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

int main(int count, char **arguments)
{
	long long start = microseconds();
	int status = -1;
	struct rusage usage = { 0 };

	if (count > 1 && fork() == 0) {
		execvp(arguments[1], arguments + 1);
		_exit(127);
	}
	wait3(&status, 0, &usage);
	printf("%lld %ld\n", microseconds() - start, usage.ru_maxrss);
	return status != 0;
}
