using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace AoiiNode.HostSim.World;

/// <summary>
/// A measured mean and the half width of its 95% confidence interval, which is NaN if it cannot be told.
/// </summary>
public readonly record struct Estimate(double Mean, double Ci95)
{
    /// <summary>The half width of a 95% interval, in standard deviations of a normal distribution.</summary>
    internal const double DeviationsOf95 = 1.96;

    /// <summary>From independent measurements, by Student's t.</summary>
    public static Estimate Of(IReadOnlyCollection<double> values) =>
        new(
            values.Mean(),
            values.Count < 2
                ? double.NaN
                : StudentT.InvCDF(0, 1, values.Count - 1, 0.975) * values.StandardDeviation() / Math.Sqrt(values.Count)
        );

    public override string ToString() => double.IsNaN(Ci95) ? $"{Mean:0.0000}" : $"{Mean:0.0000} ± {Ci95:0.0000}";
}
