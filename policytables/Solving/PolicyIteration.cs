namespace AoiiNode.PolicyTables.Solving;

/// <summary>
/// The default method: policy iteration that solves for the embedded states only ("The structured method" in
/// docs/model.md).
/// </summary>
/// <remarks>
/// The age only counts up or restarts, so the values at ages 1 and N fix all others. Each round follows the policy
/// forward from those states, solves one linear system over them, and improves the policy in one backward sweep over
/// the age. The battery moves little between samples, so the system is banded. A vanishing discount gives periodic and
/// multichain policies a value too.
/// </remarks>
internal static class PolicyIteration
{
    // Only a guard: about ten rounds are usual, and the bound holds wherever the rounds stop.
    private const int MaxRounds = 200;

    // As a share of the gain, a hundredth of the smallest gap that the search aims for.
    private const double Tolerance = 1e-9;

    /// <summary>
    /// Improves the policy in place until it is optimal, and gives a lower bound on the MDP's optimum.
    /// </summary>
    public static double Optimise(MdpPolicy policy, SolveOptions options)
    {
        double bound = 0;
        for (int round = 1; round <= MaxRounds; round++)
        {
            (double gain, double[] values, _) = PolicyValues.Of(policy, options);
            (bool changed, double slack) = PolicyImprovement.Improve(policy, values, gain, options.Cancellation);
            bound = Math.Max(bound, gain - slack - RoundingError.Allowance(values));
            options.Progress?.Invoke(
                $"Age bound {policy.Mdp.MaxAge}, {policy.Mdp.BucketCount} buckets, round {round}: {gain:G7}"
            );
            if (!changed || slack <= Tolerance * gain)
            {
                break;
            }
        }

        return bound;
    }
}
