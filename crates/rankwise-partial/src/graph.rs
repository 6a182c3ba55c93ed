//! Strongly connected components. Not part of the public API.

use bitvec::prelude::*;

/// The components, each sorted, with every arc leading to the same or a later one.
///
/// Tarjan's algorithm without recursion and without a stored graph: a majority graph on thousands
/// of items is too dense to store as a list of arcs and too deep for the call stack.
pub fn strong_components<I: Iterator<Item = usize>>(
    n: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<Vec<u32>> {
    const UNSEEN: usize = usize::MAX;
    let (mut number, mut low, mut closed) = (vec![UNSEEN; n], vec![0; n], bitvec![0; n]);
    let (mut open, mut path, mut components) = (Vec::new(), Vec::new(), Vec::new());
    let mut visited = 0;
    // From the last root, so that unrelated items keep their order once the result is reversed.
    for root in (0..n).rev() {
        let mut entering = (number[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                (number[node], low[node]) = (visited, visited);
                visited += 1;
                path.push((node, open.len(), successors(node)));
                open.push(node as u32);
            }
            let Some((node, depth, arcs)) = path.last_mut() else { break };
            let (node, depth) = (*node, *depth);
            for next in arcs {
                if number[next] == UNSEEN {
                    entering = Some(next);
                    break;
                }
                if number[next] < low[node] && !closed[next] {
                    low[node] = number[next];
                }
            }
            if entering.is_some() {
                continue;
            }
            path.pop();
            if low[node] == number[node] {
                let mut component = open.split_off(depth);
                component.iter().for_each(|&member| closed.set(member as usize, true));
                component.sort_unstable();
                components.push(component);
            } else if let Some(&(parent, ..)) = path.last() {
                low[parent] = low[parent].min(low[node]);
            }
        }
    }
    components.reverse();
    components
}
