//! Strongly connected components.

use super::Jagged;

/// The strongly connected components of a graph on `0..nodes`, each after all that it can reach.
///
/// This is Tarjan's algorithm with an explicit stack, since chains of rules can be very long.
pub(crate) fn components<I>(nodes: usize, successors: impl Fn(usize) -> I) -> Jagged<u32>
where
    I: Iterator<Item = usize>,
{
    const UNSEEN: u32 = u32::MAX;
    const DONE: u32 = u32::MAX - 1;
    // For a node in `open`: the lowest place there that it is known to reach.
    let mut low = vec![UNSEEN; nodes];
    let mut open: Vec<u32> = Vec::new();
    let mut path: Vec<(usize, u32, I)> = Vec::new();
    let mut found = Jagged::default();
    for root in 0..nodes {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node] = open.len() as u32;
                open.push(node as u32);
                path.push((node, low[node], successors(node)));
            }
            let Some((node, place, rest)) = path.last_mut() else { break };
            let (node, place) = (*node, *place);
            match rest.next() {
                Some(next) if low[next] == UNSEEN => entering = Some(next),
                Some(next) => low[node] = low[node].min(low[next]),
                None => {
                    path.pop();
                    if low[node] == place {
                        let members = open.drain(place as usize..);
                        found.push_row(members.inspect(|&member| low[member as usize] = DONE));
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent] = low[parent].min(low[node]);
                    }
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_follow_what_they_reach() {
        let edges: [&[usize]; 5] = [&[1], &[2], &[1, 3], &[], &[4, 0]];
        let found = components(5, |node| edges[node].iter().copied());
        assert_eq!(found.rows().collect::<Vec<_>>(), [&[3][..], &[1, 2], &[0], &[4]]);
    }
}
