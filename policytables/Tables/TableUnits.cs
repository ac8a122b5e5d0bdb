using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Scenarios;

namespace AoiiNode.PolicyTables.Tables;

/// <summary>The two kinds of unit that a scenario or a table can be in.</summary>
internal enum UnitKind
{
    /// <summary>Whole units of energy and a free wake.</summary>
    Paper,

    /// <summary>Seconds, joules and watts.</summary>
    Physical,
}

/// <summary>Tells a table's kind of units, and refuses a table of the wrong kind.</summary>
internal static class TableUnits
{
    private const string Mismatch =
        "The table and the scenario are in different units. Make a table for this scenario with 'aoii solve'.";

    public static UnitKind Units(this PolicyTable table) => table.IsPhysical ? UnitKind.Physical : UnitKind.Paper;

    /// <summary>The scenario that a physical table was planned for; null for a table in the paper's units.</summary>
    public static PhysicalScenario? PlannedFor(this PolicyTable table) =>
        table.IsPhysical ? PhysicalBlock.Read(table).Scenario : null;

    /// <summary>What the table's store holds, in the table's own units.</summary>
    public static double Capacity(this PolicyTable table) =>
        table.PlannedFor() is PhysicalScenario planned ? 1e6 * planned.Store.CapacityJoules : table.LevelCount - 1;

    /// <summary>An amount of energy that is counted as a table of these units counts it.</summary>
    public static string Describe(this UnitKind units, double energy) =>
        units == UnitKind.Physical ? $"{energy / 1e6:0.##} J" : $"{energy:0} units";

    /// <summary>Whether the table uses nothing that the paper's model lacks.</summary>
    public static bool KeepsToThePaper(this PolicyTable table) =>
        !table.IsPhysical && table.RegimeCount == 1 && table.HeartbeatSlots == 0;

    public static PolicyTable InUnits(this PolicyTable table, UnitKind wanted, string refusal = Mismatch)
    {
        Require(table.Units(), wanted, refusal);
        return table;
    }

    public static void Require(UnitKind given, UnitKind wanted, string refusal = Mismatch)
    {
        if (given != wanted)
        {
            throw new BadInputException(refusal);
        }
    }
}
