//! A drawing as a PDF of one page, for `\includegraphics`.
//!
//! Publishers want every font embedded, and a server may have none installed. So the program carries one, and each
//! file gets the letters of it that it uses.

use std::collections::BTreeMap;

use mombo_web::chart::{Anchor, Colour, Drawing, Point, SIGNATURE, Shape, Text};
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId};

/// A drawing's unit is the pixel of CSS.
const POINTS_PER_UNIT: f32 = 0.75;
/// The least room between a text and the edge of the page.
const TEXT_MARGIN: f64 = 4.0;
const FONT: Name = Name(b"Text");
/// The six capitals say that the font is a subset.
const FONT_NAME: Name = Name(b"MOMBOA+DejaVuSansCondensed");
const GLYPHS_BY_NUMBER: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub(super) fn pdf(drawing: &Drawing) -> Vec<u8> {
    let mut font = Font::new();
    let mut content = Content::new();
    let mut opacities = BTreeMap::new();
    let [width, height] = drawing.size;
    // The layout only guesses how wide a text is, so the page grows where one would be cut off.
    let (mut left, mut right) = (0.0_f64, width);

    // A drawing counts downwards, and a page upwards.
    content.transform([POINTS_PER_UNIT, 0.0, 0.0, -POINTS_PER_UNIT, 0.0, height as f32 * POINTS_PER_UNIT]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for shape in &drawing.shapes {
        content.save_state();
        match shape {
            Shape::Lines { paths, colour, width } => {
                let [red, green, blue] = shares(*colour);
                trace(content.set_stroke_rgb(red, green, blue).set_line_width(*width as f32), paths).stroke();
            }
            Shape::Areas { paths, colour, opacity } => {
                let (name, [red, green, blue]) = (format!("Opacity{opacity}"), shares(*colour));
                trace(content.set_parameters(Name(name.as_bytes())).set_fill_rgb(red, green, blue), paths)
                    .fill_nonzero();
                opacities.insert(name, *opacity as f32);
            }
            Shape::Text(text) => {
                let [from, to] = write_text(&mut content, &mut font, text);
                (left, right) = (left.min(from - TEXT_MARGIN), right.max(to + TEXT_MARGIN));
            }
        }
        content.restore_state();
    }

    let mut file = Pdf::new();
    // Older LaTeX engines warn of anything later than 1.5.
    file.set_version(1, 4);
    let mut ids = Ref::new(1);
    let [catalog, info, pages, page_id, content_id] = [(); 5].map(|()| ids.bump());
    file.catalog(catalog).pages(pages);
    file.document_info(info).title(TextStr(&drawing.title)).creator(TextStr(SIGNATURE));
    file.pages(pages).kids([page_id]).count(1);
    file.stream(content_id, &content.finish());
    let font_id = font.embed(&mut file, &mut ids);

    let mut page = file.page(page_id);
    let [left, right, top] = [left, right, height].map(|length| length as f32 * POINTS_PER_UNIT);
    page.parent(pages).media_box(Rect::new(left, 0.0, right, top)).contents(content_id);
    let mut resources = page.resources();
    resources.fonts().pair(FONT, font_id);
    let mut states = resources.ext_g_states();
    for (name, opacity) in &opacities {
        states.insert(Name(name.as_bytes())).dict().pair(Name(b"ca"), *opacity);
    }
    states.finish();
    resources.finish();
    page.finish();
    file.finish()
}

fn shares(colour: Colour) -> [f32; 3] {
    colour.map(|part| f32::from(part) / 255.0)
}

fn trace<'a>(content: &'a mut Content, paths: &[Vec<Point>]) -> &'a mut Content {
    for (step, point) in paths.iter().flat_map(|path| path.iter().enumerate()) {
        let [x, y] = point.map(|length| ((length * 10.0).round() / 10.0) as f32);
        if step == 0 {
            content.move_to(x, y);
        } else {
            content.line_to(x, y);
        }
    }
    content
}

/// Gives how far it reaches to the left and to the right.
fn write_text(content: &mut Content, font: &mut Font, text: &Text) -> [f64; 2] {
    let (glyphs, ems) = font.set(&text.content);
    let length = ems * text.size();
    let (before, angle) = match text.anchor {
        Anchor::Start => (0.0, 0.0),
        Anchor::Middle => (length / 2.0, 0.0),
        Anchor::End => (length, 0.0),
        Anchor::Slanted => (length, -45_f64.to_radians()),
    };
    let (sin, cos) = libm::sincos(angle);
    let [x, y] = [text.at[0] - before * cos, text.at[1] - before * sin];
    let [red, green, blue] = shares(text.colour());
    content.set_fill_rgb(red, green, blue).begin_text().set_font(FONT, text.size() as f32);
    // The matrix also turns the letters upright again.
    content.set_text_matrix([cos, sin, sin, -cos, x, y].map(|entry| entry as f32)).show(Str(&glyphs)).end_text();
    [x, x + length * cos]
}

/// The font, and the glyphs of it that one file has used.
struct Font {
    face: Face<'static>,
    /// Numbers those glyphs as the subset does.
    used: GlyphRemapper,
    /// The letter of each, by which text is searched and copied.
    letters: BTreeMap<u16, char>,
}

impl Font {
    fn new() -> Self {
        let face = Face::parse(dejavu::sans_condensed::regular(), 0).expect("the built-in font is sound");
        Self { face, used: GlyphRemapper::new(), letters: BTreeMap::new() }
    }

    /// The glyphs of a text, two bytes for each, and its width in ems. A letter that the font lacks becomes a box.
    fn set(&mut self, text: &str) -> (Vec<u8>, f64) {
        let (mut glyphs, mut ems) = (Vec::new(), 0.0);
        for letter in text.chars() {
            let glyph = self.face.glyph_index(letter);
            let GlyphId(in_face) = glyph.unwrap_or(GlyphId(0));
            let in_subset = self.used.remap(in_face);
            self.letters.insert(in_subset, if glyph.is_some() { letter } else { char::REPLACEMENT_CHARACTER });
            glyphs.extend(in_subset.to_be_bytes());
            ems += f64::from(self.width(in_face)) / 1000.0;
        }
        (glyphs, ems)
    }

    fn width(&self, glyph: u16) -> f32 {
        self.thousandths(self.face.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0))
    }

    /// A length of the font's, as PDF counts it: in thousandths of an em.
    fn thousandths(&self, units: impl Into<f32>) -> f32 {
        units.into() * 1000.0 / f32::from(self.face.units_per_em())
    }

    fn embed(&self, file: &mut Pdf, ids: &mut Ref) -> Ref {
        let [font, glyphs, descriptor, outlines, letters] = [(); 5].map(|()| ids.bump());
        let encoding = Name(b"Identity-H");
        file.type0_font(font)
            .base_font(FONT_NAME)
            .encoding_predefined(encoding)
            .descendant_font(glyphs)
            .to_unicode(letters);
        file.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(FONT_NAME)
            .system_info(GLYPHS_BY_NUMBER)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.used.remapped_gids().map(|glyph| self.width(glyph)));

        let ttf_parser::Rect { x_min, y_min, x_max, y_max } = self.face.global_bounding_box();
        let [left, foot, right, top] = [x_min, y_min, x_max, y_max].map(|units| self.thousandths(units));
        let (ascent, descent) = (self.thousandths(self.face.ascender()), self.thousandths(self.face.descender()));
        file.font_descriptor(descriptor)
            .name(FONT_NAME)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, foot, right, top))
            .italic_angle(0.0)
            .ascent(ascent)
            .descent(descent)
            .cap_height(ascent)
            .stem_v(0.0)
            .font_file2(outlines);

        let subset = subsetter::subset(self.face.raw_face().data, 0, &self.used).expect("the built-in font is sound");
        file.stream(outlines, &subset).pair(Name(b"Length1"), subset.len() as i32);
        let mut map = UnicodeCmap::new(Name(b"Letters"), GLYPHS_BY_NUMBER);
        self.letters.iter().for_each(|(&glyph, &letter)| map.pair(glyph, letter));
        file.stream(letters, &map.finish());
        font
    }
}
