//! Routines that work on bits and characters.

use super::Request;

impl Request<'_, '_, '_> {
    pub(super) fn byte_routine(&mut self, name: &str) -> Option<i64> {
        match name {
            "CBL_AND" => self.combine(|a, b| a & b),
            "CBL_OR" => self.combine(|a, b| a | b),
            "CBL_XOR" => self.combine(|a, b| a ^ b),
            "CBL_NOR" => self.combine(|a, b| !(a | b)),
            "CBL_EQ" => self.combine(|a, b| !(a ^ b)),
            "CBL_IMP" => self.combine(|a, b| !a | b),
            "CBL_NIMP" => self.combine(|a, b| a & !b),
            "CBL_NOT" => self.change(|byte| !byte),
            "CBL_TOUPPER" | "C$TOUPPER" => self.change(|byte| byte.to_ascii_uppercase()),
            "CBL_TOLOWER" | "C$TOLOWER" => self.change(|byte| byte.to_ascii_lowercase()),
            "C$JUSTIFY" => self.justify(),
            "C$PRINTABLE" | "CBL_GC_PRINTABLE" => {
                let mark = self.bytes(2).first().copied().unwrap_or(b'.');
                let others = self.bytes(1).iter_mut().filter(|byte| !matches!(byte, b' '..=b'~'));
                others.for_each(|byte| *byte = mark);
            }
            _ => return None,
        }
        Some(0)
    }

    fn combine(&mut self, operation: fn(u8, u8) -> u8) {
        let length = self.length(3);
        let source: Vec<u8> = self.bytes(1).iter().copied().take(length).collect();
        self.bytes(2).iter_mut().zip(source).for_each(|(b, a)| *b = operation(a, *b));
    }

    fn change(&mut self, operation: fn(u8) -> u8) {
        let length = self.length(2);
        self.bytes(1).iter_mut().take(length).for_each(|byte| *byte = operation(*byte));
    }

    fn justify(&mut self) {
        let side = self.bytes(2).first().copied();
        let text = self.bytes(1);
        let Some(before) = text.iter().position(|&byte| byte != b' ') else { return };
        let spare = before + text.iter().rev().take_while(|&&byte| byte == b' ').count();
        text.rotate_left(before);
        text.rotate_right(match side {
            Some(b'L') => 0,
            Some(b'C') => spare / 2,
            _ => spare,
        });
    }
}
