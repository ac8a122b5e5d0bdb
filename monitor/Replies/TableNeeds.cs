using AoiiNode.Core;
using AoiiNode.PolicyTables.Scenarios;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.Monitoring.Replies;

/// <summary>
/// What a table needs of a board. Its slot, store and panel are fixed by flashing. Source, harvest and costs may
/// differ from those that the board was flashed with, since learning them better is the reason for a new table.
/// </summary>
internal sealed class TableNeeds
{
    // The board keeps its store in whole millivolts and millifarads.
    private const double StoreTolerance = 0.01;

    // It keeps its slot in whole milliseconds.
    private const double SlotToleranceSeconds = 0.001;

    private readonly int _version;
    private readonly int _bytes;
    private readonly UnitKind _units;
    private readonly double _capacity;
    private readonly double? _slotSeconds;
    private readonly bool _needsPanel;

    public TableNeeds(PolicyTable table)
    {
        _version = table.Data[TableFormat.VersionAt];
        _bytes = table.Data.Length;
        PhysicalScenario? planned = table.PlannedFor();
        _units = table.Units();
        _capacity = table.Capacity();
        _slotSeconds = planned?.SlotSeconds;
        _needsPanel = planned?.Harvest.PanelSensed == true;
    }

    /// <summary>
    /// Why the table cannot run there, as far as the board is known; null if nothing speaks against it.
    /// </summary>
    public string? ObjectionOf(BoardFacts? board, double? slotSeconds)
    {
        const string Replan = "Plan it for that board, or flash it by cable.";
        int maxBytes = board?.MaxTableBytes ?? TableOffer.MaxTableBytes;
        if (_bytes > maxBytes)
        {
            return $"The table has {_bytes:N0} bytes, and at most {maxBytes:N0} go by radio. Flash it by cable.";
        }

        if (_version > board?.MaxTableVersion)
        {
            return $"The table has format {_version}, and the node's firmware reads up to {board.MaxTableVersion}. "
                + "Flash it by cable.";
        }

        if (board is not null && (_units == UnitKind.Physical) != board.InMicrojoules)
        {
            return $"The table is in other units than the board was flashed for. {Replan}";
        }

        if (_slotSeconds is { } planned && slotSeconds is { } real && Math.Abs(planned - real) > SlotToleranceSeconds)
        {
            return $"The table has slots of {planned:0.###} s, and the board of {real:0.###} s. {Replan}";
        }

        if (board is not null && Math.Abs(_capacity - board.Capacity) > StoreTolerance * _capacity)
        {
            return $"The table is for a store of {_units.Describe(_capacity)}, "
                + $"and the board has {_units.Describe(board.Capacity)}. {Replan}";
        }

        return _needsPanel && board is { HasPanel: false }
            ? $"The table reads the panel's signal, and the board has none. {Replan}"
            : null;
    }
}
