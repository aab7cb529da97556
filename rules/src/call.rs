//! A simulated driver's call. It changes nothing until the dispatcher enters what was said.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::PlaceId;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Call {
    /// The train stands at `at` and asks for a consent; with no `toward`, its run ends here.
    Standing {
        at: PlaceId,
        toward: Option<PlaceId>,
    },
    Left {
        from: PlaceId,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WaitingCall {
    pub call: Call,
    pub since: Timestamp,
}
