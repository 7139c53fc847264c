//! The flag `(?i)` of a regular expression. The regex crates' own table of cases would have to be relocated as
//! each call starts, which takes a twentieth of a short one, so the standard library's is used instead.

use regex_syntax::ast::{
    Ast, ClassAsciiKind, ClassBracketed, ClassSet, ClassSetItem, ClassSetUnion, Flag, Flags, FlagsItemKind,
    GroupKind, Literal, LiteralKind, Span,
};

/// How many characters of a range get their other cases. It is enough for a range of any alphabet.
const LONGEST_RANGE: usize = 1024;

/// Takes the flag out of `syntax`, and writes out both cases of each letter that it applied to.
/// `ignores_case` is the flag's state before `syntax`, and becomes its state after it.
pub fn write_out(syntax: &mut Ast, ignores_case: &mut bool) {
    match syntax {
        Ast::Flags(set) => take_flag(&mut set.flags, ignores_case),
        Ast::Group(group) => {
            let mut inside = *ignores_case;
            if let GroupKind::NonCapturing(flags) = &mut group.kind {
                take_flag(flags, &mut inside);
            }
            write_out(&mut group.ast, &mut inside);
        }
        Ast::Concat(row) => row.asts.iter_mut().for_each(|part| write_out(part, ignores_case)),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(|part| write_out(part, ignores_case)),
        Ast::Repetition(repeat) => write_out(&mut repeat.ast, ignores_case),
        Ast::Literal(letter) if *ignores_case => {
            let kind = ClassSet::Item(other_cases(
                letter.c..=letter.c,
                letter.span,
                ClassSetItem::Literal((**letter).clone()),
            ));
            *syntax = Ast::class_bracketed(ClassBracketed { span: letter.span, negated: false, kind });
        }
        Ast::ClassBracketed(class) if *ignores_case => widen_set(&mut class.kind),
        _ => {}
    }
}

fn take_flag(flags: &mut Flags, ignores_case: &mut bool) {
    *ignores_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(*ignores_case);
    flags.items.retain(|item| item.kind != FlagsItemKind::Flag(Flag::CaseInsensitive));
}

fn widen_set(set: &mut ClassSet) {
    match set {
        ClassSet::Item(item) => widen(item),
        ClassSet::BinaryOp(operation) => {
            [&mut operation.lhs, &mut operation.rhs].into_iter().for_each(|side| widen_set(side))
        }
    }
}

fn widen(item: &mut ClassSetItem) {
    match item {
        ClassSetItem::Literal(letter) => *item = other_cases(letter.c..=letter.c, letter.span, item.clone()),
        ClassSetItem::Range(range) => {
            *item = other_cases(range.start.c..=range.end.c, range.span, item.clone())
        }
        ClassSetItem::Ascii(class) if matches!(class.kind, ClassAsciiKind::Lower | ClassAsciiKind::Upper) => {
            class.kind = ClassAsciiKind::Alpha
        }
        ClassSetItem::Bracketed(class) => widen_set(&mut class.kind),
        ClassSetItem::Union(union) => union.items.iter_mut().for_each(widen),
        _ => {}
    }
}

/// `item` together with the other cases of `letters`. A letter such as `ß`, whose capital is two, has none.
fn other_cases(letters: std::ops::RangeInclusive<char>, span: Span, item: ClassSetItem) -> ClassSetItem {
    let mut items = vec![item];
    for letter in letters.take(LONGEST_RANGE) {
        for case in [letter.to_lowercase().to_string(), letter.to_uppercase().to_string()] {
            if let Some(c) = case.parse().ok().filter(|&c| c != letter) {
                items.push(ClassSetItem::Literal(Literal { span, kind: LiteralKind::Verbatim, c }));
            }
        }
    }
    ClassSetItem::Union(ClassSetUnion { span, items })
}
