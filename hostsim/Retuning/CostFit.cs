using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables.Scenarios;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace AoiiNode.HostSim.Retuning;

/// <summary>
/// Finds what a board really spends, by robust regression on the energy balance of each interval: what the store gained
/// is the harvest less sleep, wakes and packets. Nights count most, since their harvest is known best.
/// </summary>
internal sealed class CostFit
{
    // The unknowns: sleep in milliwatts, and factors on the assumed costs and on the panel signal.
    private const int Sleep = 0;
    private const int Wakes = 1;
    private const int Sends = 2;
    private const int Panel = 3;

    // A board may have changed or aged since.
    private const double RecentSeconds = 28 * History.DaySeconds;
    private const double LeastIntervalSeconds = 2 * History.HourSeconds;
    private const double LongestIntervalSeconds = 8 * History.HourSeconds;

    // The first guess at the noise of a difference of two readings of the store, and the least that is believed.
    private const double NoiseVolts = 0.005;
    private const double LeastNoiseShare = 0.2;

    // The panel is read only at wakes, so its sum over an interval is off by about this share.
    private const double PanelError = 0.25;

    // The ADC's line is bent, which no amount of data averages out.
    private const double BendError = 0.05;

    // Cauchy's weights with this constant lose 5% of the efficiency on normal noise.
    private const double CauchyScale = 2.385;
    private const double DeviationsPerMedian = 1.4826;
    private const int Rounds = 8;

    // Nights are at least a fifth of the time. A signal that never falls to this share of its mean has no night.
    private const double NightQuantile = 0.2;
    private const double BrightestNightShare = 0.3;

    // Without a panel signal, an interval counts as dark if its middle is this near to the darkest time of day.
    private const double NightReachHours = 2.5;

    // How far each unknown may well be from what was assumed.
    private static readonly double[] PriorDeviations = [1, 1, 0.5, 0.2];

    private readonly Costs _assumed;
    private readonly double _darkPanelWatts;
    private readonly double _panelGain;

    public CostFit(History history)
    {
        _assumed = history.Assumed.Costs;
        double recentFrom = history.SecondsAt(history.End) - RecentSeconds;
        Interval[] counted = [.. history.Intervals(LeastIntervalSeconds).Where(interval => !interval.HasRestart)];
        Interval[] sensed = [.. counted.Where(interval => !double.IsNaN(interval.PanelJoules))];
        HasPanel = sensed.Length > 0 && sensed[^1] == counted[^1];
        _darkPanelWatts = HasPanel ? DarkWatts(sensed) : 0;

        Interval[] usable =
        [
            .. (HasPanel ? sensed : AtNight(counted)).Where(interval =>
                interval.End > recentFrom
                && interval is { WasFull: false, Seconds: <= LongestIntervalSeconds }
                && !double.IsNaN(interval.StoredJoules)
            ),
        ];
        (Vector<double> found, Vector<double> deviations) = Regress(usable, history.Assumed.Store);

        // A cost that comes out as nothing, or as very uncertain, has not been measured, and stays as it was assumed.
        bool IsMeasured(int unknown) => found[unknown] > 0 && deviations[unknown] < PriorDeviations[unknown] / 2;
        Estimate Measured(int unknown, double unit, double assumed, double bent) =>
            IsMeasured(unknown)
                ? new Estimate(
                    unit * found[unknown],
                    unit * double.Hypot(Estimate.DeviationsOf95 * deviations[unknown], BendError * bent)
                )
                : new Estimate(assumed, double.NaN);

        // Sleep is what the wakes leave unexplained, so their error falls on it too.
        double wakeFactor = IsMeasured(Wakes) ? found[Wakes] : 1;
        double wakeJoules = wakeFactor * usable.Sum(interval => interval.WakeJoules(_assumed));
        double wakeMilliwatts = 1000 * wakeJoules / usable.Sum(interval => interval.Seconds);
        double assumedWake = _assumed.WakeMillijoules + _assumed.SampleMillijoules;
        double assumedSend = _assumed.TransmitMillijoules;
        SleepMilliwatts = Measured(Sleep, 1, _assumed.SleepMilliwatts, bent: found[Sleep] + wakeMilliwatts);
        WakeMillijoules = Measured(Wakes, assumedWake, assumedWake, bent: found[Wakes]);
        SendMillijoules = Measured(Sends, assumedSend, assumedSend, bent: found[Sends]);
        _panelGain = IsMeasured(Panel) ? found[Panel] : 1;
        Costs = new Costs(
            wakeFactor * _assumed.WakeMillijoules,
            wakeFactor * _assumed.SampleMillijoules,
            SendMillijoules.Mean,
            SleepMilliwatts.Mean
        );
    }

    /// <summary>Nearly every wake takes a sample, so the two keep the proportion that was assumed.</summary>
    public Costs Costs { get; }

    public Estimate SleepMilliwatts { get; }

    /// <summary>A wake with its sample.</summary>
    public Estimate WakeMillijoules { get; }

    public Estimate SendMillijoules { get; }

    public bool HasPanel { get; }

    /// <summary>The panel signal's sum, corrected for its offset and its scale; NaN without it.</summary>
    public double PanelJoules(Interval interval) => _panelGain * AboveDark(interval);

    // An ADC's noise cannot read below zero, so darkness reads as a little light.
    private static double DarkWatts(Interval[] intervals)
    {
        double mean = intervals.Sum(interval => interval.PanelJoules) / intervals.Sum(interval => interval.Seconds);
        double night = intervals.Select(interval => interval.PanelJoules / interval.Seconds).Quantile(NightQuantile);
        return night < BrightestNightShare * mean ? night : 0;
    }

    private double AboveDark(Interval interval) => interval.PanelJoules - (_darkPanelWatts * interval.Seconds);

    private Interval[] AtNight(Interval[] intervals)
    {
        Interval[] Around(int hour) =>
            Array.FindAll(intervals, interval =>
                Math.Abs(Math.IEEERemainder((interval.Middle / History.HourSeconds) - hour, 24)) <= NightReachHours
                && !double.IsNaN(interval.StoredJoules)
            );
        double MeanWatts(Interval[] some) =>
            some.Sum(interval => interval.IncomeJoules(_assumed)) / some.Sum(interval => interval.Seconds);

        return Enumerable.Range(0, 24).Select(Around).Where(some => some.Length > 0).MinBy(MeanWatts) ?? [];
    }

    /// <summary>The likeliest unknowns and their standard deviations, by reweighted least squares.</summary>
    private (Vector<double> Found, Vector<double> Deviations) Regress(Interval[] intervals, Store store)
    {
        Vector<double> TermsOf(Interval interval) =>
            CreateVector.DenseOfArray([
                -interval.Seconds / 1000,
                -interval.WakeJoules(_assumed),
                -interval.SendJoules(_assumed),
                HasPanel ? AboveDark(interval) : 0,
            ]);

        Vector<double>[] terms = Array.ConvertAll(intervals, TermsOf);
        Vector<double> prior = CreateVector.DenseOfArray([_assumed.SleepMilliwatts, 1, 1, 1]);
        Matrix<double> priorPrecision = CreateMatrix.DenseOfDiagonalArray(
            Array.ConvertAll(PriorDeviations, deviation => 1 / (deviation * deviation))
        );
        double noiseJoules = store.CapacitanceFarads * store.FullVolts * NoiseVolts;
        double[] errors = Array.ConvertAll(terms, row => double.Hypot(noiseJoules, PanelError * row[Panel]));

        Vector<double> found = prior;
        Matrix<double> precision = priorPrecision;
        for (int round = 0; round < Rounds && intervals.Length > prior.Count; round++)
        {
            double[] misses = [.. intervals.Select((each, i) => (each.StoredJoules - (terms[i] * found)) / errors[i])];
            double scale = Math.Max(LeastNoiseShare, DeviationsPerMedian * misses.Select(Math.Abs).Median());
            precision = priorPrecision;
            Vector<double> pull = priorPrecision * prior;
            for (int i = 0; i < intervals.Length; i++)
            {
                double trust = 1 / (1 + Math.Pow(misses[i] / (CauchyScale * scale), 2));
                double weight = trust / Math.Pow(scale * errors[i], 2);
                precision += weight * terms[i].OuterProduct(terms[i]);
                pull += weight * intervals[i].StoredJoules * terms[i];
            }

            found = precision.Solve(pull);
        }

        return (found, precision.Inverse().Diagonal().PointwiseSqrt());
    }
}
