//! Every program that version 1 of the language accepts keeps its meaning.

use crate::support::check_transcripts;

/// The transcripts are what that version prints. Add to them, and change none.
#[test]
fn programs_of_version_1_give_what_they_gave() {
    let transcripts = include_str!("../../ml/version-1/transcripts.txt").replace("\r\n", "\n");
    assert!(check_transcripts(&transcripts) > 30);
}
