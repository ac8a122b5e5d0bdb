using System.Globalization;
using System.Text.Json.Nodes;
using AoiiNode.HostSim.Simulation;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Solving;

namespace AoiiNode.Cli.Support;

/// <summary>The JSON and the figures that several commands share.</summary>
internal static class SolutionOutput
{
    public static SolveOptions Solving(this Terminal terminal, CancellationToken cancellation) =>
        new()
        {
            Progress = terminal.Progress,
            Work = terminal.BeginWork(),
            Cancellation = cancellation,
        };

    public static JsonObject ToJson(this Model model) =>
        new()
        {
            ["p0"] = model.Source.P0,
            ["p1"] = model.Source.P1,
            ["q"] = model.DeliveryProbability,
            ["mu"] = model.HarvestProbability,
            ["battery"] = model.Battery,
            ["sampleCost"] = model.SampleCost,
            ["txCost"] = model.TransmitCost,
        };

    /// <summary>Adds everything that was measured but the AoII itself.</summary>
    public static JsonObject With(this JsonObject json, SimulationResult result)
    {
        json.With(result.Score);
        json["samples"] = result.Samples;
        json["transmissions"] = result.Transmissions;
        json["energyHarvested"] = result.EnergyHarvested;
        json["energyLost"] = result.EnergyLost;
        return json;
    }

    public static JsonObject With(this JsonObject json, Score score)
    {
        json["ci95"] = Terminal.Finite(score.Aoii.Ci95);
        json["slots"] = score.Slots;
        json["wrongShare"] = score.WrongShare;
        json["episodes"] = score.Episodes;
        json["missedShare"] = score.MissedShare;
        json["delaySlots"] = score.MeanDelaySlots;
        return json;
    }

    public static string Percent(double share, int decimals = 1) =>
        (100 * share).ToString($"F{decimals}", CultureInfo.InvariantCulture) + "%";

    /// <summary>
    /// The share by which the lower of two AoIIs lies below the higher; negative if ours is the higher.
    /// </summary>
    public static double Lead(double ours, double rival) => ours == rival ? 0 : (rival - ours) / Math.Max(ours, rival);

    /// <summary>The same for a table's cell, with its sign.</summary>
    public static string LeadCell(double ours, double rival) => $"{100 * Lead(ours, rival):+0.0;-0.0;0.0}%";
}
