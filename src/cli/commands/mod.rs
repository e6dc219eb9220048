//! The commands. Each one's help is the comment on its `Arguments`.

mod automaton;
mod best;
mod check;
mod compare;
mod completions;
mod count;
mod cyk;
mod eval;
mod explain;
mod forest;
mod generate;
mod induce;
mod next;
mod parse;
mod pda;
mod posteriors;
mod recognize;
mod sample;
mod subcategories;
mod surprisal;
mod table;
mod test;
mod trace;
mod train;
mod treebank;

use super::outcome::Outcome;
use super::settings::Settings;

/// Makes a command of each module, in the order and under the headings of `--help`.
macro_rules! commands {
    ($($heading:literal { $($name:ident => $module:ident,)* })*) => {
        /// Each heading, with its commands.
        pub const GROUPS: &[(&str, &[&str])] = &[$(($heading, &[$(stringify!($module)),*])),*];

        #[derive(clap::Subcommand)]
        #[command(defer = true)]
        pub enum Command {
            $($($name($module::Arguments),)*)*
        }

        impl Command {
            pub fn run(&self, settings: &Settings) -> Outcome {
                match self {
                    $($(Self::$name(arguments) => $module::run(arguments, settings),)*)*
                }
            }
        }
    };
}

commands! {
    "Parse sentences" {
        Recognize => recognize,
        Count => count,
        Parse => parse,
        Best => best,
        Sample => sample,
        Posteriors => posteriors,
    }
    "Predict word by word" {
        Next => next,
        Surprisal => surprisal,
    }
    "Write and debug a grammar" {
        Check => check,
        Test => test,
        Explain => explain,
        Forest => forest,
        Generate => generate,
    }
    "Learn from treebanks and text" {
        Induce => induce,
        Subcategories => subcategories,
        Train => train,
        Treebank => treebank,
        Eval => eval,
    }
    "Study parsing algorithms" {
        Table => table,
        Trace => trace,
        Pda => pda,
        Cyk => cyk,
        Compare => compare,
        Automaton => automaton,
    }
    "Other commands" {
        Completions => completions,
    }
}
