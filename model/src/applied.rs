//! What an instance remembers of how it came to be, so that a stored result can be held against it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Buffer, Draw};

/// What was done to an instance after it was read, and cannot be told from it afterwards. A result records it.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Applied {
    /// The spread that was given to the fixed times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread: Option<f64>,
    /// What one draw of that spread was made to serve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread_draw: Option<Draw>,
    /// The deviation that was given to a whole scenario.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bad_day: Option<f64>,
    /// The deviation that was given to each job as a whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order_variation: Option<f64>,
    /// The buffer that was given to the machines that stated none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffers: Option<Buffer>,
    /// The size that was given to the crew.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crew: Option<u32>,
    /// What one draw was made to serve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub draw: Option<Draw>,
}

/// What the instance's file holds that release 0.1.0 may have read in another way.
#[derive(Debug, Clone, Default)]
pub(crate) struct ReadingChanges(pub(crate) Arc<[String]>);

/// They are about the file, and one shop is the same however it was written down.
impl PartialEq for ReadingChanges {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
