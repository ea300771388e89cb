//! Finds every key in a file, however it was saved, in time linear in the file's size.
//!
//! The search does not rely on line breaks. It makes one pass over the words of the text, looking
//! for the start of a key: a BEGIN line, a JSON object, an XML element, PuTTY's header, or base64
//! that decodes to a known structure. Base64 that decodes to text is searched in turn.
//!
//! A backslash may be an escape, or just part of a comment. So a text with escapes is searched
//! twice, as it stands and unescaped, and the better reading is kept. If neither finds a key, the
//! repairs in `mend` are tried.

use std::cmp::Reverse;

use super::remark::Remarks;
use super::{bare, mend, unescape};
use crate::format::binary::Structure;
use crate::format::bytes::span;
use crate::format::codec::encoding::decode;
use crate::format::codec::radix::Alphabet;
use crate::format::fault::{mistaken, no_start};
use crate::format::limits::Tally;
use crate::format::model::entry::Found;
use crate::format::model::skipped::Skipped;
use crate::format::named::{jwk, lines, xml};
use crate::format::pem::{self, Block};
use crate::format::ssh::ppk;
use crate::format::{Entry, foreign};
use crate::{Error, ErrorKind, Result};

/// How many layers of base64 or hex around a whole file are undone.
const MAX_DEPTH: usize = 3;

/// The size of the largest file that is repaired. A larger one is not a single pasted key.
const MAX_MENDED_BYTES: usize = 1 << 20;

/// Nested JSON is read again for each object around it. To keep the search linear, reading objects
/// stops once it has covered the text this many times.
const JSON_PASSES: usize = 8;

/// The result of one reading of a file.
#[derive(Default)]
pub(in crate::format) struct Findings {
    pub(in crate::format) entries: Vec<Entry>,
    /// What looked like a key, but is not RSA or could not be read.
    pub(in crate::format) faults: Vec<Skipped>,
    /// Whether there are words or data that belong to no key.
    pub(in crate::format) has_more: bool,
    /// Whether the word that opens a JWK set is there.
    pub(in crate::format) has_set: bool,
    /// The label of the first block that holds something other than a key.
    pub(in crate::format) other_label: Option<String>,
    /// Why the whole file is refused. This ends the search, and no other reading is tried.
    pub(in crate::format) refusal: Option<Error>,
    /// Whether something that could not be read was passed over, as it is commented out.
    has_remark: bool,
    tally: Tally,
}

impl Findings {
    /// The findings of a file that can hold only one key.
    fn of(found: Result<Entry>) -> Self {
        let mut findings = Self::default();
        findings.add(found.map_err(Into::into), None, 0);
        findings
    }

    /// Whether this reading settles the file, so that no repair need be tried.
    fn is_decisive(&self) -> bool {
        !self.entries.is_empty() || self.refusal.is_some()
    }

    /// Adds something that starts on `line`, and ends at the offset `end`.
    fn add(&mut self, found: Found, line: Option<usize>, end: usize) {
        if let Err(error) = self.tally.add(&found, end) {
            self.refusal.get_or_insert(error);
            return;
        }
        match found {
            Ok(mut entry) => {
                entry.line = line;
                self.entries.push(entry);
            }
            Err(skipped) if skipped.error.kind() == ErrorKind::Duplicate => {
                self.refusal.get_or_insert(Skipped { line, ..skipped }.placed());
            }
            Err(skipped) => self.faults.push(Skipped { line, ..skipped }),
        }
    }

    /// A score by which two readings of one text are compared. More keys come first, then fewer
    /// damaged ones, then more SSH options and comments that were understood, then fewer warnings.
    fn score(&self) -> impl Ord {
        let damaged = self.faults.iter().filter(|fault| fault.error.kind() == ErrorKind::Malformed);
        let count = |has: fn(&Entry) -> bool| self.entries.iter().filter(|e| has(e)).count();
        (
            self.entries.len(),
            Reverse(damaged.count()),
            count(|entry| entry.notes.has_options),
            count(|entry| entry.notes.comment.is_some()),
            count(|entry| entry.notes.warnings.is_empty()),
        )
    }

    /// Whether this reading, of the unescaped text, is better than the `literal` reading.
    fn improves_on(&self, literal: &Self) -> bool {
        if self.refusal.is_some() {
            return true;
        } else if self.entries.is_empty() && literal.entries.is_empty() {
            return !self.faults.is_empty() && literal.faults.iter().all(|it| it.jwk.is_none());
        }
        self.score() > literal.score()
    }
}

/// Searches the file as it stands, and then, if that finds no key, with each repair in turn.
pub(in crate::format) fn search(bytes: &[u8]) -> Findings {
    let found = search_file(bytes, 0);
    if found.is_decisive() || bytes.len() > MAX_MENDED_BYTES {
        return found;
    }
    let repairs = [
        mend::hex_dump,
        mend::without_margins,
        mend::from_form,
        mend::with_line_breaks,
        mend::without_zone_comments,
    ];
    let mut mended =
        repairs.iter().filter_map(|mend| mend(bytes)).map(|text| search_file(&text, 0));
    let mended = mended.find(Findings::is_decisive);
    // What was mended away may have meant something.
    let mut mended = mended.map(|mended| Findings { has_more: true, ..mended });
    for entry in mended.iter_mut().flat_map(|it| &mut it.entries) {
        entry.notes.is_commented_out |= found.has_remark;
    }
    mended.or_else(|| with_pluses(bytes)).or_else(|| read_unmarked(bytes, &found)).unwrap_or(found)
}

/// Searches the text with each space turned into a plus. That is a guess, so it is accepted only
/// for a private key, whose numbers can be checked against each other. For a public key it gives an
/// error that names the likely cause.
fn with_pluses(bytes: &[u8]) -> Option<Findings> {
    let guess = search_file(&mend::with_pluses(bytes), 0);
    let [entry] = &guess.entries[..] else { return None };
    entry.public_key().ok()?;
    let hint =
        "if so, put each + back, and percent-encode the key when it travels in a URL or a form";
    let fault = mistaken("it seems that each + in it became a space", hint);
    // In JSON the pluses may only have broken up a faulty JWK, and exposed a certificate inside it.
    // That JWK's own error is then the one to report.
    if entry.is_private() {
        Some(guess)
    } else {
        (!bytes.contains(&b'{')).then(|| Findings::of(Err(fault)))
    }
}

/// Reads the text as lines of `name = value`, or recognises it as a foreign format. Neither has a
/// mark that the scan looks for, so this is tried only if the scan `found` nothing at all.
fn read_unmarked(bytes: &[u8], found: &Findings) -> Option<Findings> {
    if !found.faults.is_empty() {
        return None;
    }
    let text = decode(bytes);
    let text = text.as_bytes();
    foreign::in_text(text).map(Err).or_else(|| lines::read(text)).map(Findings::of)
}

/// A reader's result as a list, in which an error is the only item.
fn as_list(found: Result<Vec<Found>>) -> Vec<Found> {
    found.unwrap_or_else(|error| vec![Err(error.into())])
}

/// Searches a binary file or a text. `depth` counts the layers of base64 or hex around it.
fn search_file(bytes: &[u8], depth: usize) -> Findings {
    if Structure::of(bytes).is_some() {
        return search_binary(bytes);
    }
    if encoding_rs::Encoding::for_bom(bytes).is_none() {
        return search_both_ways(bytes, depth);
    }
    let text = decode(bytes);
    let found = search_both_ways(text.as_bytes(), depth);
    Findings { has_more: found.has_more || text.contains(char::REPLACEMENT_CHARACTER), ..found }
}

/// Reads binary structures one after another, up to the first byte that starts none.
fn search_binary(file: &[u8]) -> Findings {
    let (mut findings, mut bytes) = (Findings::default(), file);
    while let Some(structure) = Structure::of(bytes).filter(|_| findings.refusal.is_none()) {
        let (one, rest) = bytes.split_at(structure.length(bytes).min(bytes.len()));
        let found = as_list(structure.read(one));
        findings.has_more |= found.is_empty();
        found.into_iter().for_each(|found| findings.add(found, None, file.len() - rest.len()));
        bytes = rest;
    }
    findings.has_more |= !bytes.trim_ascii().is_empty();
    findings
}

/// Scans `text` as it stands and unescaped, and returns the better reading.
fn search_both_ways(text: &[u8], depth: usize) -> Findings {
    let literal = Scan::run(text, depth);
    if literal.refusal.is_some() {
        return literal;
    }
    let plain = unescape::unescape(text).map(|plain| Scan::run(&plain, depth));
    let Some(plain) = plain.filter(|plain| plain.improves_on(&literal)) else { return literal };
    // What looks like an escape in a comment or a member may have been meant as it stands.
    let has_text = |it: &Entry| it.comment().is_some() || it.notes.has_members();
    Findings { has_more: plain.has_more || plain.entries.iter().any(has_text), ..plain }
}

/// One pass over a text.
#[derive(Default)]
struct Scan<'a> {
    text: &'a [u8],
    depth: usize,
    findings: Findings,
    /// How many more bytes may be read as JSON objects. See [`JSON_PASSES`].
    json_budget: usize,
    /// The offset at which the last finding starts, and its line. Lines are counted on from there.
    last: (usize, usize),
    remarks: Remarks,
    /// Whether a BEGIN line has been passed, and no END line since.
    is_in_block: bool,
    /// Whether what may be base64 has been passed outside a block, and nothing was found since.
    has_loose_base64: bool,
}

impl<'a> Scan<'a> {
    fn run(text: &'a [u8], depth: usize) -> Findings {
        let json_budget = text.len().saturating_mul(JSON_PASSES);
        let mut scan = Self { text, depth, json_budget, last: (0, 1), ..Self::default() };
        let mut at = 0;
        while at < text.len() && scan.findings.refusal.is_none() {
            at += match text[at] {
                byte if Alphabet::Standard.has(byte) => scan.word(at),
                b'{' => scan.object(at),
                b'<' => scan.element(at),
                0xef if text[at..].starts_with("\u{feff}".as_bytes()) => 3,
                byte => {
                    scan.findings.has_more |= !byte.is_ascii();
                    1
                }
            };
        }
        scan.findings
    }

    /// Reads the key that the word at `at` begins, if it begins one. Returns how many bytes to go
    /// on by.
    fn word(&mut self, at: usize) -> usize {
        let (before, rest) = self.text.split_at(at);
        let word = span(rest, |byte| Alphabet::Standard.has(byte)).0;
        let (found, length) = if let Some(block) = Block::at(self.text, at) {
            let (found, end) = block.read();
            (self.is_in_block, self.has_loose_base64) = (true, false);
            let is_public = ["CERTIFICATE", "PUBLIC"].iter().any(|it| block.label.contains(it));
            if found.as_ref().is_ok_and(Vec::is_empty) {
                self.findings.other_label.get_or_insert(block.label);
            }
            let mut found = as_list(found);
            for skipped in found.iter_mut().filter_map(|it| it.as_mut().err()) {
                skipped.is_labelled_public = is_public;
            }
            (found, end - at)
        } else if let Some(length) = pem::end_line(self.text, at) {
            let is_key =
                [&b"KEY"[..], b"CERTIFICATE"].iter().any(|it| rest[..length].ends_with(it));
            if std::mem::take(&mut self.has_loose_base64) && is_key {
                self.add(Err(no_start().into()), at, length);
            }
            self.is_in_block = false;
            return length;
        } else if rest.starts_with(ppk::MARK.as_bytes()) {
            let (found, length) = ppk::read(rest);
            (vec![found.map_err(Into::into)], length)
        } else if !bare::may_start(rest) {
            (Vec::new(), word.len())
        } else {
            let (found, length) =
                bare::read(&before[self.last.0..], rest, |it| self.inner_file(it));
            self.has_loose_base64 = found.is_empty() && !self.is_in_block;
            (found, length.max(word.len()))
        };
        let opens_set = rest.starts_with(b"keys\"");
        self.findings.has_set |= opens_set;
        self.findings.has_more |= found.is_empty() && !opens_set;
        found.into_iter().for_each(|found| self.add(found, at, length));
        length
    }

    /// Reads the XML element at `at` if it is a key. Returns how many bytes to go on by.
    fn element(&mut self, at: usize) -> usize {
        let Some((found, length)) = xml::read(&self.text[at..]) else { return 1 };
        self.add(found.map_err(Into::into), at, length);
        length
    }

    /// Reads the JSON object at `at` if it is a key. Returns how many bytes to go on by, which for
    /// any other object is 1, so that the scan finds the keys inside it.
    fn object(&mut self, at: usize) -> usize {
        if self.json_budget == 0 {
            return 1;
        }
        let (found, length) = jwk::read(&self.text[at..]);
        self.json_budget = self.json_budget.saturating_sub(length);
        let Some(mut found) = found.map(|it| it.map_err(Skipped::from)) else { return 1 };
        if let Some(other) = found.as_mut().err().filter(|it| !it.may_be_rsa()) {
            other.jwk = jwk::read_other(&self.text[at..at + length], self.findings.entries.len());
        }
        self.add(found, at, length);
        length
    }

    /// Searches a file that was found encoded inside this one, unless it lies too deep.
    fn inner_file(&mut self, bytes: &[u8]) -> Vec<Found> {
        if self.depth == MAX_DEPTH {
            return Vec::new();
        }
        let inner = search_file(bytes, self.depth + 1);
        self.findings.has_more |= inner.has_more;
        self.findings.refusal = inner.refusal;
        inner.entries.into_iter().map(Ok).chain(inner.faults.into_iter().map(Err)).collect()
    }

    /// Adds something that takes `length` bytes from the offset `at`, with its line number.
    fn add(&mut self, mut found: Found, at: usize, length: usize) {
        let (from, line) = self.last;
        let line = line + self.text[from..at].iter().filter(|&&byte| byte == b'\n').count();
        self.last = (at, line);
        if self.remarks.cover(self.text, from, at) {
            self.findings.has_more = true;
            let Ok(entry) = &mut found else {
                self.findings.has_remark = true;
                return;
            };
            entry.notes.is_commented_out = true;
        }
        self.findings.add(found, Some(line), at + length);
    }
}
