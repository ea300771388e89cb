//! A key that was skipped, because it is not RSA or could not be read.

use std::sync::Arc;

use super::certificate::Certificate;
use crate::format::bytes::Secret;
use crate::{Error, ErrorKind};

#[derive(Clone, Debug)]
pub(in crate::format) struct Skipped {
    pub(in crate::format) error: Error,
    pub(in crate::format) line: Option<usize>,
    /// The certificate, if the key is in one. It is kept because it is still a link in a chain.
    pub(in crate::format) certificate: Option<Arc<Certificate>>,
    /// The JWK, if the key is one of another kind. It is kept so that a set can be written again.
    pub(in crate::format) jwk: Option<Box<OtherJwk>>,
    /// Whether its PEM label says that it is a certificate or a public key.
    pub(in crate::format) is_labelled_public: bool,
    /// Whether the reader skipped more than the key, such as a header in a certificate's block.
    pub(in crate::format) is_partial: bool,
}

/// A JWK whose key is not RSA.
#[derive(Clone, Debug)]
pub(in crate::format) struct OtherJwk {
    pub(in crate::format) kid: Option<String>,
    /// The whole object as strict JSON, if it is known to hold no secret.
    pub(in crate::format) public_json: Option<Secret>,
    /// How many of the file's RSA keys come before it.
    pub(in crate::format) place: usize,
}

impl Skipped {
    /// Whether it could not be read, as opposed to being known for another kind of key.
    pub(in crate::format) fn may_be_rsa(&self) -> bool {
        self.error.kind() != ErrorKind::NotRsa
    }

    pub(in crate::format) fn may_be_private(&self) -> bool {
        !self.is_labelled_public && self.certificate.is_none()
    }

    /// The error, with the key's line number added if it has one.
    pub(in crate::format) fn placed(&self) -> Error {
        self.line.into_iter().fold(self.error.clone(), Error::on_line)
    }
}

impl From<Error> for Skipped {
    fn from(error: Error) -> Self {
        let (line, certificate, jwk, is_labelled_public, is_partial) = Default::default();
        Self { error, line, certificate, jwk, is_labelled_public, is_partial }
    }
}
