/* without-v1 COMMAND...: runs COMMAND with the first GPIO uAPI answering EINVAL,
 * as it does in a kernel built without CONFIG_GPIO_CDEV_V1. */
#include <err.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/gpio.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define ALLOW BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)
#define REFUSE(request) \
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, request, 0, 1), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EINVAL)

int main(int count, char **arguments)
{
	struct sock_filter rules[] = {
		LOAD(nr),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_ioctl, 1, 0),
		ALLOW,
		LOAD(args[1]),
		REFUSE(GPIO_GET_LINEINFO_IOCTL),
		REFUSE(GPIO_GET_LINEHANDLE_IOCTL),
		ALLOW,
	};
	struct sock_fprog filter = { sizeof(rules) / sizeof(rules[0]), rules };

	if (count > 1 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0)
		execvp(arguments[1], arguments + 1);
	err(127, "cannot run the command");
}
