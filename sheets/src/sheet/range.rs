//! Addresses as spreadsheets write them.

use std::str::FromStr;

/// A rectangle of cells, such as `C5:H40`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Range {
    pub(super) top_left: (u32, u32),
    pub(super) bottom_right: (u32, u32),
}

impl Range {
    pub(super) fn new(top_left: (u32, u32), bottom_right: (u32, u32)) -> Self {
        Self { top_left, bottom_right }
    }

    pub(super) fn contains(self, row: u32, column: u32) -> bool {
        (self.top_left.0..=self.bottom_right.0).contains(&row)
            && (self.top_left.1..=self.bottom_right.1).contains(&column)
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = text.replace('$', "").to_ascii_uppercase();
        let corners = plain.split_once(':').and_then(|(from, to)| Some((address(from.trim())?, address(to.trim())?)));
        match corners {
            Some((from, to)) if from.0 <= to.0 && from.1 <= to.1 => Ok(Self { top_left: from, bottom_right: to }),
            _ => Err("write the top left and the bottom right cell, as in C5:H40".into()),
        }
    }
}

/// The row and the column of `D7`, from 0.
pub(super) fn address(text: &str) -> Option<(u32, u32)> {
    let (letters, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column_of_letters(letters)?))
}

/// 0 for `A`, 26 for `AA`.
pub(super) fn column_of_letters(letters: &str) -> Option<u32> {
    let valid = (1..=3).contains(&letters.len()) && letters.bytes().all(|letter| letter.is_ascii_uppercase());
    valid.then(|| letters.bytes().fold(0, |column, letter| column * 26 + u32::from(letter - b'A') + 1) - 1)
}

/// `A` for 0, `AA` for 26.
pub(super) fn column_letters(column: u32) -> String {
    let before = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
