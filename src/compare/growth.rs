//! Fitting a power law.

/// The slope of log *y* against log *x*, over the upper half of the range of log *x*.
///
/// If that half has only one *x*, all the points are used. There is no slope unless *x* doubles, since
/// over less it would be mostly noise.
pub(super) fn exponent(points: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let logs = points.map(|(x, y)| (x.ln(), y.ln()));
    let mut logs: Vec<_> = logs.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
    logs.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (least, most) = (logs.first()?.0, logs.last()?.0);
    let middle = (most - least > std::f64::consts::LN_2 - 1e-9).then(|| least.midpoint(most))?;
    slope(&logs[logs.partition_point(|&(x, _)| x < middle - 1e-9)..]).or_else(|| slope(&logs))
}

/// By least squares. The points are sorted.
fn slope(points: &[(f64, f64)]) -> Option<f64> {
    if points.first()?.0 == points.last()?.0 {
        return None;
    }
    let mean = points.iter().map(|&(x, _)| x).sum::<f64>() / points.len() as f64;
    let covariance: f64 = points.iter().map(|&(x, y)| (x - mean) * (y - points[0].1)).sum();
    let variance: f64 = points.iter().map(|&(x, _)| (x - mean).powi(2)).sum();
    Some(covariance / variance)
}

#[cfg(test)]
mod tests {
    use super::exponent;

    #[test]
    fn lower_terms_barely_count() {
        let cubic = (0..=200).map(f64::from).map(|n| (n, 2.0 * n.powi(3) + 40.0 * n + 100.0));
        assert!((exponent(cubic).unwrap() - 3.0).abs() < 0.03);
    }

    #[test]
    fn it_takes_a_length_and_its_double() {
        assert_eq!(exponent([(2.0, 4.0), (3.0, 9.0)].into_iter()), None);
        assert_eq!(exponent([].into_iter()), None);
        assert_eq!(exponent([(0.0, 1.0), (3.0, 5.0), (3.0, 9.0)].into_iter()), None);
        assert!((exponent([(2.0, 4.0), (8.0, 64.0)].into_iter()).unwrap() - 2.0).abs() < 1e-9);
    }
}
