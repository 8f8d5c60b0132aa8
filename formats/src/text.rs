//! Bytes to text, in whatever encoding they were saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use mombo_model::{Error, option, option_as};

use mombo_model::message::{self, Result, quoted};

/// Decoded text whose lines all end in `\n`.
pub struct Text {
    /// The text.
    pub content: String,
    /// What it was saved in.
    pub encoding: &'static Encoding,
    /// Nothing in the bytes proves the encoding.
    pub guessed: bool,
}

/// The text of a file in any encoding, without its byte order mark, and with `\n` at the end of each line.
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    decode(bytes, None).map(|text| text.content)
}

/// Decodes by the byte order mark, else by `label`, else by the look of the bytes.
pub fn decode(bytes: &[u8], label: Option<&str>) -> Result<Text> {
    let stated = label.map(encoding_named).transpose()?;
    let known = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(stated).or_else(|| unicode(bytes));
    let encoding = known.unwrap_or_else(|| legacy(bytes));
    let (content, damaged) = encoding.decode_with_bom_removal(bytes);
    if damaged {
        let line = content.split('\u{fffd}').next().unwrap_or_default().split('\n').count();
        let help =
            format!("save the file as UTF-8, or name its encoding, as in {}", option_as("encoding", "windows-1250"));
        return Err(Error::new(format!("this is not {} text", encoding.name()), help).at(message::line(line)));
    }
    if is_binary(&content) {
        let help = "give a table (CSV, TSV, XLSX, XLS or ODS), a JSON instance or a flow shop text file, unpacked";
        return Err(Error::new("this is neither text nor a workbook", help));
    }
    // DOS programs end a file with Ctrl-Z.
    let content = content.trim_end_matches(['\u{1a}', '\0']).trim_start_matches('\u{feff}');
    let content =
        if content.contains('\r') { content.replace("\r\n", "\n").replace('\r', "\n") } else { content.to_owned() };
    Ok(Text { content, encoding, guessed: known.is_none() })
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let help =
            format!("give {} a name such as utf-8, utf-16le, windows-1250, shift_jis or gbk", option("encoding"));
        Error::new(format!("{} is not an encoding", quoted(label)), help)
    })
}

/// In UTF-16, every digit and separator has a zero for one of its bytes.
fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 6 && even < odd / 4 => Some(UTF_16LE),
        (even, odd) if even > start.len() / 6 && odd < even / 4 => Some(UTF_16BE),
        _ => str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}

/// A few lone accents are too little for the detector to go on; whole words of another script are enough.
fn legacy(bytes: &[u8]) -> &'static Encoding {
    if !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let sample = &bytes[..bytes.len().min(1 << 20)];
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

fn is_binary(content: &str) -> bool {
    let (mut all, mut control) = (0, 0);
    for c in content.chars().take(4096) {
        all += 1;
        control += usize::from(c.is_control() && !c.is_whitespace());
    }
    control > 4 && control * 16 > all || content.starts_with("%PDF")
}
