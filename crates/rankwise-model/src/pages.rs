//! Memory for a large sample. Handing it over in small pages takes Linux more than half as long as
//! the fastest sampler takes to fill it, so large pages are asked for.

use crate::Rankings;
use rankwise_perm::raw;

#[cfg(target_os = "linux")]
struct Mapped(memmap2::MmapMut);

#[cfg(target_os = "linux")]
impl raw::Ranks for Mapped {
    fn ranks(&self) -> &[u32] {
        bytemuck::cast_slice(&self.0)
    }
}

/// `count` rankings of `n` items as `fill` writes them, unless that fails.
pub(crate) fn filled(
    n: usize,
    count: usize,
    fill: impl FnOnce(&mut [u32]) -> Option<()>,
) -> Option<Rankings> {
    #[cfg(target_os = "linux")]
    if count * n >= 1 << 21
        && let Ok(mut pages) = memmap2::MmapMut::map_anon(count * n * size_of::<u32>())
    {
        // Only advice: small pages serve too.
        _ = pages.advise(memmap2::Advice::HugePage);
        fill(bytemuck::cast_slice_mut(&mut pages))?;
        return Some(raw::shared_rankings(n, Mapped(pages)));
    }
    let mut ranks = vec![0; count * n];
    fill(&mut ranks).map(|()| raw::rankings(n, ranks))
}
