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

/// Makes a command of each module, in the order in which `--help` lists them.
macro_rules! commands {
    ($($name:ident => $module:ident,)*) => {
        #[derive(clap::Subcommand)]
        #[command(defer = true)]
        pub enum Command {
            $($name($module::Arguments),)*
        }

        impl Command {
            pub fn run(&self, settings: &Settings) -> Outcome {
                match self {
                    $(Self::$name(arguments) => $module::run(arguments, settings),)*
                }
            }
        }
    };
}

commands! {
    Recognize => recognize,
    Count => count,
    Parse => parse,
    Best => best,
    Sample => sample,
    Posteriors => posteriors,
    Explain => explain,
    Forest => forest,
    Next => next,
    Surprisal => surprisal,
    Test => test,
    Compare => compare,
    Automaton => automaton,
    Generate => generate,
    Check => check,
    Table => table,
    Trace => trace,
    Pda => pda,
    Cyk => cyk,
    Induce => induce,
    Subcategories => subcategories,
    Train => train,
    Treebank => treebank,
    Eval => eval,
    Completions => completions,
}
