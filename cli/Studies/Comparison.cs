using System.Text.Json.Nodes;
using AoiiNode.Cli.Reports;
using AoiiNode.Cli.Support;
using AoiiNode.Core;
using AoiiNode.HostSim.World;

namespace AoiiNode.Cli.Studies;

/// <summary>A policy's line in a comparison.</summary>
/// <param name="Score">What it achieved in the simulation.</param>
internal sealed record ComparedPolicy(string Name, Score Score)
{
    /// <summary>Null for a policy that runs on the PC alone.</summary>
    public PolicyTable? Table { get; init; }

    /// <summary>The average AoII that it was expected to have when it was made.</summary>
    public double? Predicted { get; init; }

    /// <summary>Its exact average AoII, where that holds in the world that it was measured in.</summary>
    public double? Exact { get; init; }

    /// <summary>The half width of the confidence interval of its AoII less the optimal table's.</summary>
    public double ExcessCi95 { get; init; }

    /// <summary>When it samples, if it is a rule with tuned numbers.</summary>
    public string? Rule { get; init; }

    /// <summary>Its figures under <see cref="Comparison.Headings"/>.</summary>
    public IReadOnlyList<string> Cells { get; init; } = [];

    public JsonObject Json { get; init; } = [];

    public double Aoii => Exact ?? Score.Aoii.Mean;
}

/// <summary>Every policy, made for one scenario and measured in the same world.</summary>
internal sealed record Comparison
{
    // A smaller share would be printed as 0.0%.
    private const double LeastLead = 5e-4;

    /// <summary>The optimal table first.</summary>
    public required IReadOnlyList<ComparedPolicy> Policies { get; init; }

    /// <summary>The name of the policy whose table is the one to use.</summary>
    public required string BestName { get; init; }

    public required double LowerBound { get; init; }

    /// <summary>The optimal table with a wrong clock, or on other hardware.</summary>
    public IReadOnlyList<ComparedPolicy> Variants { get; init; } = [];

    /// <summary>Those of the columns that only this kind of units has.</summary>
    public required IReadOnlyList<string> Headings { get; init; }

    public required Details Details { get; init; }

    /// <summary>Draws what only the report shows, which takes more simulation.</summary>
    public required Func<ReportFigures> Illustrate { get; init; }

    public ComparedPolicy Best => Policies.First(policy => policy.Name == BestName);

    /// <summary>The one conclusion, which the terminal and the report share.</summary>
    public string Verdict()
    {
        ComparedPolicy ours = Policies[0];
        ComparedPolicy rival = Policies.Skip(1).MinBy(policy => policy.Aoii)!;
        double lead = rival.Aoii - ours.Aoii;
        if (!(Math.Abs(lead) > Math.Max(rival.ExcessCi95, LeastLead * ours.Aoii)))
        {
            return $"These runs cannot tell the optimal table from the best of the others, {rival.Name}.";
        }

        string share = SolutionOutput.Percent(Math.Abs(SolutionOutput.Lead(ours.Aoii, rival.Aoii)));
        if (lead > 0)
        {
            return $"The optimal table wins: its AoII is {share} below that of the best of the others, {rival.Name}.";
        }

        string advice = rival.Table is null ? "" : $" 'aoii solve --policy {rival.Name}' makes its table.";
        return $"Here {rival.Name} wins: its AoII is {share} below that of the optimal table.{advice}";
    }
}
