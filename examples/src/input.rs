//! Where the example commands read from.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

/// Opens `file`, or standard input if it is `-`, and gives its name and its text as UTF-8.
///
/// It follows a byte-order mark, such as Windows tools write before UTF-8 and UTF-16.
pub fn open(file: &Path) -> Result<(String, impl Read + use<>), String> {
    let (name, input): (String, Box<dyn Read>) = match file.display().to_string() {
        name if name == "-" => (String::from("standard input"), Box::new(io::stdin())),
        name => {
            let file = File::open(file).map_err(|error| format!("{name}: {error}"))?;
            (name, Box::new(file))
        }
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    let text = decoder.utf8_passthru(true).strip_bom(true).build(input);
    Ok((name, BufReader::new(text)))
}
