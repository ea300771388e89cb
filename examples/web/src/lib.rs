//! What the page's worker calls.

#![cfg(target_family = "wasm")]

use rsakit::{PrivateKey, Progress};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Defined in `worker.js`.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(candidates: u32);
}

/// A new key of `bits` bits: the private PEM file, then the public one.
#[wasm_bindgen]
pub fn generate(bits: usize) -> Result<Vec<String>, JsError> {
    let report = |now: Progress| report_progress(now.candidates() as u32);
    let key: PrivateKey = PrivateKey::builder(bits).progress(report).generate()?;
    Ok(vec![key.to_pem()?.to_string(), key.public_key().to_pem()?])
}
