//! The coordinator's live page, whose script polls `overview.json`.

use crate::assets::{KIT, STYLE};

const BODY: &str = include_str!("../assets/live/body.html");
const SCRIPT: &str = concat!(include_str!("../assets/live/front.js"), include_str!("../assets/live/page.js"));

/// The page, for a content security policy that admits the style and the script of this `nonce`.
pub fn live_page(nonce: &str) -> String {
    format!(
        r#"{BODY}<style nonce="{nonce}">{STYLE}</style><script nonce="{nonce}">"use strict";{KIT}{SCRIPT}</script>"#
    )
}
