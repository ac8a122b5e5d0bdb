using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Sources;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.HostSim.Physical;

/// <summary>The hours of every day in which a rule samples more slowly.</summary>
/// <param name="FromMinute">Of the day. The night runs over midnight if it ends before it begins.</param>
/// <param name="Urgency">The night's urgency as a table stores it, beside 32 by day.</param>
internal sealed record Night(int FromMinute, int ToMinute, int Urgency)
{
    /// <summary>How many times as long a period is by night.</summary>
    public double Slowdown => (double)Core.UrgencyFormat.Unit / Urgency;

    public static string Clock(int minute) => $"{minute / 60:00}:{minute % 60:00}";

    public bool Covers(double minute) =>
        WeekTime.Wrap(minute - FromMinute, WeekTime.DayMinutes)
        < WeekTime.Wrap(ToMinute - FromMinute, WeekTime.DayMinutes);

    /// <summary>The pattern whose urgency is this night's.</summary>
    public WeeklyPattern ToPattern()
    {
        double RateAt(int bin) => Covers(bin * WeekTime.BinMinutes) ? Math.Pow(Slowdown, -3) : 1;
        var state = new StatePattern([.. Enumerable.Range(0, WeekTime.Bins).Select(RateAt)], StatePattern.Flat.ByDwell);
        return new WeeklyPattern([state, state], HasDwell: false);
    }
}

/// <summary>
/// A simple sampling rule: sleep FullSleep x (full / level)^Exponent slots between samples, and send a packet up to
/// 1 + Resends times.
/// </summary>
public sealed record Rule(double FullSleep, double Exponent, int Resends)
{
    /// <summary>Null for a rule that is the same at every hour.</summary>
    internal Night? Night { get; init; }

    public TableDraft Draft(Deployment deployment)
    {
        TableDraft draft = PhysicalTable.Rule(deployment, FullSleep, Exponent, Resends);
        int longestSleep = ScheduleFrontier.HeartbeatSleep(deployment.Budget);
        return Night is null
            ? draft
            : draft with
            {
                Urgency = UrgencySection.Of(Night.ToPattern(), deployment, longestSleep, regimes: null),
            };
    }

    public override string ToString()
    {
        string period = Exponent == 0 ? $"{FullSleep:0}" : $"{FullSleep:G3} (full / charge)^{Exponent:G3}";
        string night = Night is null
            ? ""
            : $", {Night.Slowdown:G2} times that from {Night.Clock(Night.FromMinute)} to {Night.Clock(Night.ToMinute)}";
        string resends = Resends == 0 ? "" : $", up to {Resends} resends";
        return $"every {period} slots{night}{resends}";
    }
}
