# Times libmarpa (Debian's libmarpa-r2-perl, thin interface) building a forest for each sentence.
# Usage: perl marpa.pl GRAMMAR < SENTENCES. Prints whether each parses, and counts no trees.
use strict;
use warnings;
use Marpa::R2;
use Time::HiRes 'time';

my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
$grammar->force_valued;
$grammar->throw_set(0);    # a cycle is reported as an error, yet the grammar works
my (%ids, $start);
sub id { $ids{ $_[0] } //= $grammar->symbol_new }

open my $rules, '<', $ARGV[0] or die $!;
while (<$rules>) {
    if (/^%\s*start\s+(\S+)/) { $start = $1; next }
    my ($lhs, $body) = /^([^#\s]\S*)\s*->(.*)/ or next;
    $start //= $lhs;
    my @rhs;
    for ($body =~ /("[^"]*"|'[^']*'|\[[^\]]*\]|\||[^\s|]+)/g, '|') {
        if    ($_ eq '|')   { $grammar->rule_new(id($lhs), [ splice @rhs ]) }
        elsif (/^["'](.*)./) { push @rhs, id(" $1") }
        elsif (!/^\[/)      { push @rhs, id($_) }
    }
}
$grammar->start_symbol_set(id($start));
$grammar->precompute;

sub parses {
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    $recognizer->ruby_slippers_set(1);
    $recognizer->earley_item_warning_threshold_set(0);
    $recognizer->start_input;
    for my $word (split) {
        my $id = $ids{" $word"} // return 0;
        return 0 if $recognizer->alternative($id, 1, 1);
        $recognizer->earleme_complete;
    }
    return Marpa::R2::Thin::B->new($recognizer, $recognizer->latest_earley_set);
}

my $loaded = time;
print parses() ? "True\n" : "False\n" while <STDIN>;
printf STDERR "parsing %.3f ms\n", 1000 * (time - $loaded);
