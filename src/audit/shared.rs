//! What keys have in common: a prime, a modulus, or everything.

use std::collections::HashMap;

use dashu_int::UBig;
use dashu_int::ops::Gcd;

use super::batch_gcd::{batch_gcd, convert};
use super::finding::{Finding, Kind};
use super::work::Work;
use crate::key::stored::Stored;

/// The most gcds that are spent on finding which key shares a prime with which. Without a limit,
/// that search would take quadratic time.
const MAX_PAIRS: usize = 250_000;

/// For each key, what it has in common with the others. This counts as `share` of the audit's
/// progress.
pub(super) fn check(keys: &[Stored], work: &Work<'_>, share: f64) -> Vec<Vec<Finding>> {
    let mut findings = vec![Vec::new(); keys.len()];
    // For each distinct modulus, the indices of the keys that have it.
    let mut holders = Vec::new();
    let mut slot_of_modulus = HashMap::new();
    let mut first_copies = HashMap::new();
    for (i, key) in keys.iter().enumerate().filter(|(_, key)| key.n.bits() > 1) {
        let slot = *slot_of_modulus.entry(&key.n).or_insert(holders.len());
        holders.resize(slot_of_modulus.len(), Vec::new());
        holders[slot].push(i);
        let first = *first_copies.entry((&key.n, &key.e)).or_insert(i);
        if first != i {
            let finding = Finding::note(Kind::Duplicate, "the same key was given before");
            findings[i].push(finding.involving(Some(first)));
        }
    }

    let moduli: Vec<UBig> = holders.iter().map(|sharers| convert(&keys[sharers[0]].n)).collect();
    let common = batch_gcd(&moduli, work, share);
    for ((sharers, common), partner) in holders.iter().zip(&common).zip(partners(&common)) {
        let differs = |i: &usize| keys[*i].e != keys[sharers[0]].e;
        let other_exponent = sharers.iter().copied().find(differs);
        for &i in sharers {
            if let Some(other_exponent) = other_exponent {
                let text = "a key with another exponent has the same modulus, so the holder of either can break both";
                let other = if differs(&i) { sharers[0] } else { other_exponent };
                findings[i].push(Finding::weak(Kind::SharedPrime, text).involving(Some(other)));
            }
            if !common.is_one() {
                let text = "it shares a prime with another key, so anyone can break both";
                let other = partner.map(|slot| holders[slot][0]);
                findings[i].push(Finding::weak(Kind::SharedPrime, text).involving(other));
            }
        }
    }
    findings
}

/// For each modulus, the index of one other that shares a factor with it. `common` has the gcd of
/// each modulus with the product of the rest.
fn partners(common: &[UBig]) -> Vec<Option<usize>> {
    let sharing: Vec<usize> = (0..common.len()).filter(|&i| !common[i].is_one()).collect();
    let mut partners = vec![None; common.len()];
    let pair = |partners: &mut [Option<usize>], i: usize, j: usize| {
        partners[i].get_or_insert(j);
        partners[j].get_or_insert(i);
    };
    // Usually two keys share just one prime, so their gcds are equal and a lookup pairs them.
    let mut first_with = HashMap::new();
    for &i in &sharing {
        let first = *first_with.entry(&common[i]).or_insert(i);
        if first != i {
            pair(&mut partners, i, first);
        }
    }
    // The rest are compared in pairs, until the budget runs out.
    let mut budget = 0..MAX_PAIRS;
    for &i in &sharing {
        if partners[i].is_none() {
            let mut others = sharing.iter().zip(&mut budget).map(|(&j, _)| j);
            if let Some(j) = others.find(|&j| j != i && !(&common[i]).gcd(&common[j]).is_one()) {
                pair(&mut partners, i, j);
            }
        }
    }
    partners
}
