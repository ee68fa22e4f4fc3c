//! From the bytes of a file's names to text, whatever encoding the file was saved in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::error::require_room;

crate::exports!(decode);

/// The detector takes 80 ns for a byte, so it sees only this many after the first that needs it.
const SAMPLE_BYTES: usize = 1 << 16;

/// The detector takes a country's domain as a hint. With a Western one, a few short names in
/// Latin-1, which is what CPLEX writes, are not mistaken for a Baltic or Central European encoding.
const REGION: &[u8] = b"fr";

/// A byte becomes at most this many in UTF-8.
const MOST_GROWTH: usize = 3;

/// The text of `bytes`, and the name of their likeliest encoding unless that is UTF-8.
#[pyfunction]
fn decode<'py>(
    py: Python<'py>,
    bytes: &[u8],
) -> PyResult<(Bound<'py, PyString>, Option<&'static str>)> {
    let valid = Encoding::utf8_valid_up_to(bytes);
    if valid == bytes.len() {
        return Ok((PyString::from_bytes(py, bytes)?, None));
    }
    let end = bytes.len().min(valid + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    let encoding = detector.guess(Some(REGION), Utf8Detection::Deny);
    require_room(bytes.len(), MOST_GROWTH)?;
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    Ok((PyString::from_bytes(py, text.as_bytes())?, Some(encoding.name())))
}
