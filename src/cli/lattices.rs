//! `--lattice`, and the options that go with it.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use super::help;
use super::outcome::Fatal;
use super::settings::Settings;
use super::source::Entry;
use crate::error::{Error, Remedy};
use crate::input::{Lattice, LatticeError, Lattices, Line, WordTable, excerpt};

#[derive(Default, clap::Args)]
pub struct LatticeOptions {
    /// Read lattices in place of sentences: HTK SLF, Kaldi text, OpenFst text or PLF
    #[arg(long, conflicts_with_all = ["raw", "unspaced"], help_heading = help::LATTICES)]
    pub lattice: bool,
    /// With --lattice, a table of the words that numbers stand for, such as Kaldi's words.txt
    #[arg(long = "words", value_name = "FILE", requires = "lattice", help_heading = help::LATTICES)]
    word_table: Option<PathBuf>,
    /// With --lattice, what acoustic scores are multiplied by [default: the file's, or 1]
    #[arg(long, value_name = "X", value_parser = scale, requires = "lattice")]
    #[arg(help_heading = help::LATTICES)]
    acoustic_scale: Option<f64>,
    /// With --lattice, the same for the language model's scores
    #[arg(long, value_name = "X", value_parser = scale, requires = "lattice")]
    #[arg(help_heading = help::LATTICES)]
    lm_scale: Option<f64>,
}

fn scale(text: &str) -> Result<f64, &'static str> {
    let is_scale = |scale: &f64| (0.0..f64::INFINITY).contains(scale);
    text.parse().ok().filter(is_scale).ok_or("give a number from zero up, such as 0.1")
}

/// The lattices of an input.
pub struct LatticeStream {
    pub lattices: Lattices<Box<dyn Read + Send>>,
    has_warned: bool,
}

impl LatticeOptions {
    pub fn open(
        &self,
        reader: Box<dyn Read + Send>,
        settings: &Settings,
    ) -> Result<LatticeStream, Fatal> {
        let mut lattices = Lattices::new(reader, &settings.limits()).encoding(settings.encoding);
        if let Some(path) = &self.word_table {
            let name = path.display();
            let file =
                File::open(path).map_err(|it| Fatal::new(format!("cannot read {name}: {it}")))?;
            let table = WordTable::read(file, settings.encoding, &settings.limits())
                .map_err(|it| Fatal::new(format!("{name}: {}", it.worded(Remedy::in_command))))?;
            table.doubt().inspect(|&doubt| settings.warn_of_encoding(name, doubt));
            lattices = lattices.words(table);
        }
        lattices = self.acoustic_scale.into_iter().fold(lattices, Lattices::acoustic_scale);
        lattices = self.lm_scale.into_iter().fold(lattices, Lattices::lm_scale);
        Ok(LatticeStream { lattices, has_warned: false })
    }
}

impl LatticeStream {
    /// The next entry, whose line is the lattice's first. `file` names the input.
    pub fn read(&mut self, file: &str, settings: &Settings) -> Result<Option<Entry>, Fatal> {
        let Some(read) = self.lattices.next() else { return Ok(None) };
        if self.lattices.has_bare_numbers() && !std::mem::replace(&mut self.has_warned, true) {
            settings
                .warn(format_args!("{file}: the words are numbers, of which 0 is no word; give their table with --words"));
        }
        let number = self.lattices.line();
        Ok(Some(match read {
            Ok(lattice) => Entry {
                line: Line { number, text: title(&lattice, number) },
                refusal: None,
                lattice: Some(lattice),
            },
            Err(error) if error.is_fatal() => {
                return Err(Fatal::new(format!("cannot read {file}: {}", error.cause)));
            }
            Err(error) => Entry::refused(number, refusal(error, number)),
        }))
    }
}

/// What stands for a lattice where a sentence would be printed.
fn title(lattice: &Lattice, line: usize) -> String {
    lattice.name().map_or_else(|| format!("the lattice at line {line}"), String::from)
}

/// It is reported under the lattice's first line, so it adds what that does not tell.
fn refusal(error: LatticeError, first: usize) -> Error {
    if let Some(limit) = error.limit() {
        return limit.into();
    }
    let name = error.name.map(|name| format!("in `{}`", excerpt(&name)));
    let place =
        name.into_iter().chain((error.line != first).then(|| format!("at line {}", error.line)));
    let place: String = place.map(|part| part + ", ").collect();
    Error::Invalid(format!("{place}{}", error.cause))
}
