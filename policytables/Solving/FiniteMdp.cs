namespace AoiiNode.PolicyTables.Solving;

/// <summary>
/// The finite Markov decision process (MDP) that both methods solve ("The lower bound" in docs/model.md).
/// Its two approximations, the grid of run lengths and the age bound, err in the node's favour, so its optimum is a
/// true lower bound.
/// </summary>
/// <remarks>
/// A state is a battery level, the age of the last sample and a phase. As in a quasi-birth-death process, the phase is
/// the rest of the state: the last sample and a context. Context 0 means that the monitor holds that sample. Context
/// 1 + k means that it does not, and that the expected run length at the sample (m) is grid point k.
/// <para>
/// The grid: a state's true value is a minimum of increasing linear functions of m, so it is increasing and concave.
/// Interpolating between grid points, and clamping at the top, cannot overstate it.
/// </para>
/// <para>
/// The age bound N, in the symbols of docs/model.md: D only rises, and a^n m + S rises and then at most falls to its
/// limit. So age N is charged the lesser of its own cost and that limit, with the least m of any older age. G falls
/// steadily, so a sample at age N may use either its own G or G's limit.
/// </para>
/// <para>
/// The bound holds even without convergence. For any values h, no policy averages less than the smallest change that
/// one Bellman update makes to h. The solver reports that change, less an allowance for rounding.
/// </para>
/// </remarks>
internal sealed class FiniteMdp
{
    /// <summary>The most memory that an MDP and its policy may take.</summary>
    public const long MaxBytes = 300_000_000;

    // The size of a SlotForecast, with its padding.
    private const int ForecastBytes = 32;

    // By phase, then by age.
    private readonly SlotForecast[][] _forecasts;

    private FiniteMdp(Model model, int maxAge, RunLengthGrid[] grids)
    {
        Model = model;
        MaxAge = maxAge;
        Grids = grids;
        ContextCount = 1 + grids[0].Count;
        PhaseCount = grids.Length * ContextCount;
        _forecasts = new SlotForecast[PhaseCount][];
    }

    public Model Model { get; }

    /// <summary>The age bound in slots (N). It stands for all older ages too.</summary>
    public int MaxAge { get; }

    /// <summary>One grid for each value of the sample, or one for both if the source is symmetric.</summary>
    public RunLengthGrid[] Grids { get; }

    public int BucketCount => ContextCount - 1;

    public int ContextCount { get; }

    public int PhaseCount { get; }

    public int LevelCount => Model.Battery + 1;

    public static int PhaseCountFor(Model model, int buckets) => (model.Source.IsSymmetric ? 1 : 2) * (1 + buckets);

    /// <summary>The memory for the forecasts, and for a policy of one byte a state.</summary>
    public static long BytesFor(Model model, int maxAge, int buckets)
    {
        long bytesPerPhaseAndAge = model.Battery + 1 + ForecastBytes;
        return bytesPerPhaseAndAge * PhaseCountFor(model, buckets) * maxAge;
    }

    public static FiniteMdp ForAoii(Model model, int maxAge, RunLengthGrid[] grids)
    {
        SourceModel source = model.Source.Tracked();
        var mdp = new FiniteMdp(model, maxAge, grids);
        for (int phase = 0; phase < mdp.PhaseCount; phase++)
        {
            mdp._forecasts[phase] = mdp.AoiiForecasts(source, phase);
        }

        return mdp;
    }

    /// <summary>The baseline that minimises plain age on a perfect link, and sends every sample.</summary>
    public static FiniteMdp ForAoi(Model model, int maxAge)
    {
        var forecasts = new SlotForecast[maxAge + 2];
        for (int age = 0; age < forecasts.Length; age++)
        {
            forecasts[age] = new SlotForecast(Cost: Math.Min(age, maxAge), SendChance: 1, Bucket: 0, NextWeight: 0);
        }

        var mdp = new FiniteMdp(model, maxAge, [RunLengthGrid.For(stayProbability: 0, count: 1)]);
        Array.Fill(mdp._forecasts, forecasts);
        return mdp;
    }

    /// <summary>A symmetric source needs the phases of one sample value only.</summary>
    public int Phase(int sample, int context) => Grids.Length == 1 ? context : (sample * ContextCount) + context;

    public int SampleOf(int phase) => phase / ContextCount;

    public int ContextOf(int phase) => phase % ContextCount;

    /// <summary>The value that the monitor holds.</summary>
    public int EstimateOf(int phase) => ContextOf(phase) == 0 ? SampleOf(phase) : 1 - SampleOf(phase);

    public RunLengthGrid Grid(int sample) => Grids[sample % Grids.Length];

    /// <summary>
    /// Ages run from 1 to <see cref="MaxAge"/>. The odds at any older age lie between those at the bound and the
    /// long-run ones, which are kept at <see cref="MaxAge"/> + 1; the node is given the better of the two.
    /// </summary>
    public SlotForecast Forecast(int phase, int age) => _forecasts[phase][age];

    private SlotForecast[] AoiiForecasts(SourceModel source, int phase)
    {
        int sample = SampleOf(phase);
        bool monitorAgrees = ContextOf(phase) == 0;
        int estimate = EstimateOf(phase);
        int sentValue = 1 - estimate;
        double runAtSample = monitorAgrees ? 0 : Grid(sample)[ContextOf(phase) - 1];

        SlotForecast ForecastOf(double cost, double sendChance, double runSlots)
        {
            (int bucket, double nextWeight) = Grid(sentValue).Split(runSlots);
            return new SlotForecast(cost, sendChance, bucket, nextWeight);
        }

        var forecasts = new SlotForecast[MaxAge + 2];
        var moments = new RunMoments(source, sample);
        for (int age = 1; age <= MaxAge; age++)
        {
            moments.Advance();
            double cost = monitorAgrees ? moments.OtherRun : moments.SameRunAfter(runAtSample);
            double sendChance = monitorAgrees ? moments.Other : moments.Same;
            forecasts[age] = ForecastOf(cost, sendChance, runSlots: cost / sendChance);
        }

        // A cost rises and then at most falls to its limit, so the lesser end is the least over all older ages.
        SlotForecast atBound = forecasts[MaxAge];
        double longRunSendChance = source.Share(sentValue);
        double leastCost = Math.Min(atBound.Cost, RunMoments.AoiiOfHolding(source, estimate));
        double leastRunSlots = leastCost / Math.Max(atBound.SendChance, longRunSendChance);
        forecasts[MaxAge] = ForecastOf(leastCost, atBound.SendChance, leastRunSlots);
        forecasts[MaxAge + 1] = ForecastOf(leastCost, longRunSendChance, leastRunSlots);
        return forecasts;
    }
}
