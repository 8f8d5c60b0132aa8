//! Bytes to text, in whatever encoding they were saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use mombo_model::message::{self, Result, quoted};
use mombo_model::{Error, option, option_as};

/// What the detector is shown, from the first byte that is not ASCII.
const SAMPLE_BYTES: usize = 1 << 20;
/// The detector takes a country's domain as a hint. Without one it reads the `±` of Western Windows as a Polish `ą`.
const WESTERN_DOMAIN: &[u8] = b"uk";

/// Decoded text whose lines all end in `\n`.
pub(crate) struct Text {
    pub(crate) content: String,
    /// What it was saved in.
    pub(crate) encoding: &'static Encoding,
    /// Nothing in the bytes proves the encoding.
    pub(crate) guessed: bool,
}

/// Decodes by the byte order mark, else by `label`, else as the detector says.
pub(crate) fn decode(bytes: &[u8], label: Option<&str>) -> Result<Text> {
    let stated = label.map(encoding_named).transpose()?;
    let known = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(stated);
    let encoding = known.unwrap_or_else(|| detect(bytes));
    let (content, damaged) = encoding.decode_with_bom_removal(bytes);
    if is_binary(&content) {
        let help = format!(
            "give a table (CSV, TSV, XLSX, XLS or ODS), a JSON instance or a flow shop text file, unpacked; \
             for UTF-16 without a byte order mark, add {}",
            option_as("encoding", "utf-16le")
        );
        return Err(Error::new("this is neither text nor a workbook", help));
    }
    if damaged {
        let line = content.split('\u{fffd}').next().unwrap_or_default().split('\n').count();
        let help =
            format!("save the file as UTF-8, or name its encoding, as in {}", option_as("encoding", "windows-1250"));
        return Err(Error::new(format!("this is not {} text", encoding.name()), help).at(message::line(line)));
    }
    // DOS programs end a file with Ctrl-Z.
    let content = content.trim_end_matches(['\u{1a}', '\0']).trim_start_matches('\u{feff}');
    let content = content.replace("\r\n", "\n");
    let content = if content.contains('\r') { content.replace('\r', "\n") } else { content };
    Ok(Text { content, encoding, guessed: known.is_none() && encoding != UTF_8 })
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let help =
            format!("give {} a name such as utf-8, utf-16le, windows-1250, shift_jis or gbk", option("encoding"));
        Error::new(format!("{} is not an encoding", quoted(label)), help)
    })
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(Some(WESTERN_DOMAIN), Utf8Detection::Allow)
}

fn is_binary(content: &str) -> bool {
    let (mut all, mut control) = (0, 0);
    for c in content.chars().take(4096) {
        all += 1;
        control += usize::from(c.is_control() && !c.is_whitespace());
    }
    control > 4 && control * 16 > all || content.starts_with("%PDF")
}
