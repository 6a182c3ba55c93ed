//! Decoding a V code with every term in a byte of a vector register.

pub(crate) const LANES: usize = 128;

/// The window at `LANES - j` is all ones in the lanes up to j.
const SETTLED: [u8; 2 * LANES] = {
    let (mut mask, mut lane) = ([0; 2 * LANES], 0);
    while lane <= LANES {
        mask[lane] = u8::MAX;
        lane += 1;
    }
    mask
};

/// From the back, each term pushes up the later values that are not below it. Terms go two at a
/// time, since each step has to wait for the one before it.
#[multiversion::multiversion(targets = "simd")]
pub(crate) fn decode_v(code: &mut [u32]) {
    let mut values = [0u8; LANES];
    values.iter_mut().zip(&*code).for_each(|(value, &term)| *value = term as u8);
    let pairs = code.as_chunks::<2>().0;
    // A last term without a partner has nothing after it to push.
    for (later, &[earlier_term, later_term]) in values[1..].iter_mut().step_by(2).zip(pairs) {
        *later += u8::from(later_term >= earlier_term);
    }
    for (pair, &[earlier, later]) in pairs.iter().enumerate().rev() {
        let settled = &SETTLED[LANES - 2 * pair - 1..][..LANES];
        // What a value must be before the later term's push, for the earlier term to push it too.
        let (first, second) = (later as u8, earlier as u8 - u8::from(earlier > later));
        for lane in 0..LANES {
            let pushes = u8::from(values[lane] >= settled[lane] | first)
                + u8::from(values[lane] >= settled[lane] | second);
            values[lane] = values[lane].wrapping_add(pushes);
        }
    }
    code.iter_mut().zip(values).for_each(|(term, value)| *term = value.into());
}
