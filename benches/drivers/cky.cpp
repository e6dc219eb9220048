// The treebank baseline: exhaustive Viterbi CKY over a trie of right-hand sides, on one thread.
// Usage: cky GRAMMAR < SENTENCES. Prints each best log probability, and builds no tree or forest.
// Reads one weighted rule a line, as `parsewood induce` writes them, and no empty rules.
#include <cmath>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <vector>
using namespace std;

struct Prefix { vector<pair<int, int>> next; vector<pair<int, double>> completes; };
struct Cell { vector<double> symbols; vector<pair<int, double>> prefixes; };
map<string, int> ids;
vector<Prefix> trie(1);
// Rules of one word stay out of the trie, so that a large lexicon does not widen every cell.
map<string, vector<pair<int, double>>> lexicon;

int id(const string &name) { return ids.emplace(name, ids.size()).first->second; }

int extend(int prefix, int symbol) {
    for (auto [s, target] : trie[prefix].next) if (s == symbol) return target;
    trie[prefix].next.emplace_back(symbol, trie.size());
    trie.emplace_back();
    return trie.size() - 1;
}

double best(const vector<string> &words, int start) {
    int n = words.size();
    vector<Cell> chart((n + 1) * (n + 1));
    vector<double> scores(trie.size(), -INFINITY);
    vector<int> touched;
    for (int width = 1; width <= n; width++) for (int i = 0, j = width; j <= n; i++, j++) {
        Cell &cell = chart[i * (n + 1) + j];
        cell.symbols.assign(ids.size(), -INFINITY);
        if (width == 1) {
            if (auto word = ids.find(words[i]); word != ids.end()) cell.symbols[word->second] = 0;
            for (auto [lhs, weight] : lexicon[words[i]]) cell.symbols[lhs] = weight;
        }
        for (int k = i + 1; k < j; k++) {
            const double *right = chart[k * (n + 1) + j].symbols.data();
            for (auto [prefix, left] : chart[i * (n + 1) + k].prefixes)
                for (auto [symbol, target] : trie[prefix].next) {
                    double score = left + right[symbol];
                    if (score <= scores[target]) continue;
                    if (scores[target] == -INFINITY) touched.push_back(target);
                    scores[target] = score;
                }
        }
        auto finish = [&](int prefix, double score) {
            bool improved = false;
            for (auto [lhs, weight] : trie[prefix].completes)
                if (score + weight > cell.symbols[lhs]) cell.symbols[lhs] = score + weight, improved = true;
            return improved;
        };
        auto keep = [&](int prefix, double score) {
            if (score > -INFINITY && !trie[prefix].next.empty()) cell.prefixes.emplace_back(prefix, score);
        };
        for (int p : touched) finish(p, scores[p]), keep(p, scores[p]), scores[p] = -INFINITY;
        touched.clear();
        for (bool again = true; again;) {
            again = false;
            for (auto [symbol, p] : trie[0].next) again |= finish(p, cell.symbols[symbol]);
        }
        for (auto [symbol, p] : trie[0].next) keep(p, cell.symbols[symbol]);
    }
    return n ? chart[n].symbols[start] : -INFINITY;
}

int main(int, char **argv) {
    ifstream grammar(argv[1]);
    string line, lhs, piece;
    int start = 0;
    while (getline(grammar, line)) {
        istringstream pieces(line);
        pieces >> lhs >> piece;
        if (lhs == "%start") { start = id(piece); continue; }
        vector<string> rhs;
        while (pieces >> piece && piece[0] != '[') rhs.push_back(piece);
        pair<int, double> rule(id(lhs), log(stod(piece.substr(1))));
        if (rhs.size() == 1 && rhs[0][0] == '"') { lexicon[rhs[0]].push_back(rule); continue; }
        int prefix = 0;
        for (const string &symbol : rhs) prefix = extend(prefix, id(symbol));
        trie[prefix].completes.push_back(rule);
    }
    while (getline(cin, line)) {
        istringstream pieces(line);
        vector<string> words;
        while (pieces >> piece) words.push_back('"' + piece + '"');
        printf("%.9f\n", best(words, start));
    }
}
