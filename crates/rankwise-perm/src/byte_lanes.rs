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

/// From the back, each term pushes up the later values that are not below it.
#[multiversion::multiversion(targets = "simd")]
pub(crate) fn decode_v(code: &mut [u32]) {
    let mut values = [0u8; LANES];
    values.iter_mut().zip(&*code).for_each(|(value, &term)| *value = term as u8);
    for (j, &term) in code.iter().enumerate().rev() {
        let settled = &SETTLED[LANES - j..][..LANES];
        for lane in 0..LANES {
            let is_pushed = values[lane] >= settled[lane] | term as u8;
            values[lane] = values[lane].wrapping_add(is_pushed.into());
        }
    }
    code.iter_mut().zip(values).for_each(|(term, value)| *term = value.into());
}
