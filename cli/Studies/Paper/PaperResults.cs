using System.Text.Json.Nodes;
using AoiiNode.Cli.Support;
using AoiiNode.HostSim.Simulation;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables.Solving;

namespace AoiiNode.Cli.Studies.Paper;

/// <summary>Puts a comparison in the paper's units into the form that the command and the report take.</summary>
internal static class PaperResults
{
    public static Comparison Of(PaperComparison comparison, SolveOptions options)
    {
        string[] omissions = comparison.Omission is string why ? [$"The policy aoi is left out. {why}"] : [];
        string outlook = comparison.World.FollowsModel
            ? $"No policy can get below {comparison.Optimal.LowerBound:0.0000}."
            : "Predictions are for a Markov source and perfect feedback.";
        return new Comparison
        {
            Policies = [.. comparison.Policies.Select(policy => Line(comparison, policy))],
            BestName = comparison.Best.Name,
            LowerBound = comparison.Optimal.LowerBound,
            Headings = ["Predicted AoII", "Lead"],
            Details = new Details
            {
                Json = new JsonObject { ["model"] = comparison.World.Model.ToJson() },
                Setting = [("World", comparison.World.ToString())],
                Footnotes =
                [
                    $"Measured over {comparison.SlotsPerRun * comparison.Runs:N0} slots "
                        + "each, with 95% confidence intervals.",
                    "Wrong is the share of time; Missed is the share of episodes never reported.",
                    "Lead is the share by which the optimal table's AoII is lower.",
                    outlook,
                ],
                Warnings = [.. omissions, .. PaperWording.Warnings(comparison.Optimal)],
            },
            Illustrate = () => PaperFigures.Of(comparison, options),
        };
    }

    private static ComparedPolicy Line(PaperComparison comparison, PolicyResult policy)
    {
        Score score = policy.Measured.Score;
        PolicyResult optimal = comparison.Policies[0];
        string lead = SolutionOutput.LeadCell(comparison.AoiiOf(optimal).Mean, comparison.AoiiOf(policy).Mean);
        return new ComparedPolicy(policy.Name, score)
        {
            Table = policy.Solution?.Table,
            Predicted = policy.Solution?.Aoii,
            Exact = comparison.World.FollowsModel ? policy.Solution?.Aoii : null,
            ExcessCi95 = double.Hypot(comparison.AoiiOf(policy).Ci95, comparison.AoiiOf(optimal).Ci95),
            Cells = [policy.Solution is null ? "-" : $"{policy.Solution.Aoii:0.0000}", policy == optimal ? "" : lead],
            Json = new JsonObject { ["measured"] = score.Aoii.Mean }.With(policy.Measured),
        };
    }
}
