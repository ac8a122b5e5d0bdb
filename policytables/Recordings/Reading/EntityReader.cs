using AoiiNode.Common;
using AoiiNode.PolicyTables.Recordings.Reading.Exports;

namespace AoiiNode.PolicyTables.Recordings.Reading;

/// <summary>Works out a file's layout, and reads one sensor's rows as they stand.</summary>
internal sealed class EntityReader
{
    private readonly RecordingFile _file;
    private readonly TableLayout _table;
    private readonly EntityKey _key;
    private readonly EntityProfile _entity;
    private readonly LabelWatch[] _watches;
    private readonly bool _skipsEmptyCells;

    public EntityReader(RecordingFile file, SeriesKind kind)
    {
        _file = file;
        Rows = file.Choice("rows", file.Trace.Rows, "samples", "events", "intervals");
        _table = LayoutFinder.Find(file);
        int? given = file.Trace.Column is string name ? _table.Find(file, "column", name) : null;
        bool mayLackValues =
            kind == SeriesKind.States && file.Trace is { Column: null, Threshold: null, OnWords: null };
        Times = TimeFinder.Find(file, _table, Rows, mayLackValues);
        RefuseTimeAsReading(given);
        mayLackValues &= Times.End is not null;
        Rows ??= IsNamedForChanges() ? "events" : null;

        int[] free = [.. _table.Columns.Except(Times.Columns).Where(column => column != given)];
        var survey = new EntitySurvey(file, _table, Times, free, needsValues: given is null && !mayLackValues, given);
        _key = survey.Key;
        int[] unlabelled = [.. free.Except(_key.Columns)];
        int[] candidates = given is null ? unlabelled : [given.Value];
        var chooser = new ValueChooser(file, _table, kind);
        _entity = chooser.ChooseEntity(survey, candidates);
        SlotSeconds = MonitorLog.Recognise(file, _table, _entity);

        int? chosen = mayLackValues
            ? chooser.ChooseForIntervals(_entity, candidates)
            : chooser.ChooseColumn(_entity, candidates);
        int[] others = [.. unlabelled.Where(column => column != chosen)];
        _watches = survey.JoinsTheRest
            ? []
            : new LabelSuspects(_table, _entity, areIntervals: Times.End is not null).WatchesFor(others);
        Describe(chosen);
        if (chosen is int value)
        {
            Value = new ValueField(
                file,
                _table,
                value,
                _entity[value],
                CellUnits.Find(file, _table, _entity, value, free),
                kind
            );
            Unit = kind == SeriesKind.Harvest ? UnitFinder.Find(_table, _entity, Value) : null;
            _skipsEmptyCells = ColumnsTakeTurns(value, others);
        }

        if (_skipsEmptyCells)
        {
            file.Assume(
                "The columns take turns to be filled, so a row with an empty cell is another sensor's and not a gap."
            );
        }

        // An empty column of times has lost them, and so has an export from Home Assistant without one.
        bool hasEmptyTimes = others.Any(column =>
            ColumnName.IsTime(_table.Names[column]) && _entity[column].Filled == 0
        );
        bool hasLostItsTimes = file.Trace.TimeColumn is null && (hasEmptyTimes || _table.Names.Contains("entity_id"));
        if (Times.Start is null && hasLostItsTimes)
        {
            file.Warn(
                "Its column of times is empty or missing, so each row was taken as one slot. "
                    + $"Export it again, or give {file.Setting("time-column", "none")} if that is right."
            );
        }
        else if (Times.Start is null && kind == SeriesKind.Harvest)
        {
            file.Warn(
                $"With no times, the length of a day depends on {file.Trace.SlotSetting} being the step between rows. "
                    + "Add a column of times if it is not."
            );
        }
    }

    public RowTimes Times { get; }

    /// <summary>The columns of the time, as messages name them.</summary>
    public string TimeLabel => _table.Labels(Times.Start?.Columns ?? []);

    /// <summary>Null for a bare list of on-intervals.</summary>
    public ValueField? Value { get; }

    public FileUnit? Unit { get; }

    /// <summary>The slot that the file itself states, if any.</summary>
    public double? SlotSeconds { get; }

    /// <summary>What a row is, where the user or the header says.</summary>
    public string? Rows { get; }

    /// <param name="slotTicks">The step between rows that have no time.</param>
    public Readings Read(long slotTicks)
    {
        var readings = new Readings(_entity.Rows, areIntervals: Times.End is not null)
        {
            HasDates = Times.Start is { HasDate: true, LacksYear: false },
        };
        var rows = new DataRows(_file, _table, Times);

        // A log that is still being written may have grown since its rows were counted.
        int read = 0;
        while (read < _entity.Rows && rows.Next())
        {
            if (!_key.Of(rows).SequenceEqual(_entity.Key))
            {
                continue;
            }

            NoteClock(rows, readings, isFirst: read == 0);
            long start = Times.Start is null ? read * slotTicks : rows.StartTicks;
            read++;
            if (!(_skipsEmptyCells && rows.Row[Value!.Column].IsEmpty))
            {
                Add(rows, readings, start);
            }
        }

        foreach (LabelWatch watch in _watches)
        {
            watch.Report(_file, _table, holdsStates: Value is { IsMeasured: false });
        }

        return readings;
    }

    private void Add(DataRows rows, Readings readings, long start)
    {
        float value = Value?.Read(rows.Row, rows.Line) ?? 1;
        long end = readings.AreIntervals ? EndOf(rows) : start;
        readings.Add(start, value);
        if (readings.AreIntervals)
        {
            readings.SetLength(readings.Count - 1, end - start);
        }

        foreach (LabelWatch watch in _watches)
        {
            watch.Add(watch.Key.Of(rows), new Segment(start, end, value));
        }
    }

    private void NoteClock(DataRows rows, Readings readings, bool isFirst)
    {
        bool isUtc = rows.OffsetMinutes is not null || Times.Start is { IsNamedUtc: true } or { Scale.IsUnix: true };
        if (isFirst)
        {
            readings.IsUtc = isUtc;
            readings.WrittenOffset = rows.OffsetMinutes * TimeSpan.FromMinutes(1);
        }
        else if (readings.IsUtc != isUtc)
        {
            throw _file.Error(
                rows.Line,
                "some times name their zone and others do not, so they cannot be put in order. Write them all one way."
            );
        }
    }

    private long EndOf(DataRows rows)
    {
        (TimeField startField, TimeField endField) = (Times.Start!, Times.End!);
        long end = endField.IsDuration ? rows.StartTicks + rows.EndTicks : rows.EndTicks;
        bool isTimeOfDay = endField is { HasDate: false, Scale: null, IsDuration: false };
        if (isTimeOfDay && startField.HasDate)
        {
            long localStart = rows.StartTicks + ((rows.OffsetMinutes ?? 0) * TimeSpan.TicksPerMinute);
            end += rows.StartTicks - (localStart % TimeSpan.TicksPerDay);
        }

        if (end >= rows.StartTicks)
        {
            return end;
        }

        // An end that has no date of its own may lie past midnight.
        bool sharesDate = endField is { Scale: null, Period: null } && endField.Columns[0] == startField.Columns[0];
        return isTimeOfDay || sharesDate
            ? end + TimeSpan.TicksPerDay
            : throw _file.Error(
                rows.Line,
                "the interval ends before it starts. Correct it, "
                    + $"or name the columns with {_file.Setting("time-column", "START,END")}, or START,+DURATION."
            );
    }

    private void RefuseTimeAsReading(int? given)
    {
        if (given is int column && Times.Start?.Columns.Contains(column) == true)
        {
            throw _file.Error(
                $"{_table.Label(column)} was taken for the time. Give another {_file.Setting("column")}, "
                    + $"or another {_file.Setting("time-column")} (or none)."
            );
        }
    }

    /// <summary>Home Assistant logs a row only when the value changes, however regularly it polls.</summary>
    private bool IsNamedForChanges() =>
        Times.Start is not null
        && ColumnName.Is(
            _table.Names[Times.Start.Columns[0]],
            "lastchanged",
            "lastupdated",
            "lastchangedts",
            "lastupdatedts"
        );

    private bool ColumnsTakeTurns(int value, int[] others)
    {
        bool isOftenEmpty = 3L * _entity[value].Empty > _entity.Rows;
        return Times is { Start: not null, End: null }
            && isOftenEmpty
            && others.Any(column => _entity[column] is { Empty: > 0, Filled: > 0 });
    }

    private void Describe(int? column)
    {
        string Of(TimeField field) =>
            string.Join(" and ", field.Columns.Select(_table.Label))
            + (field.Scale is null ? "" : $" as {field.Scale.Description}");
        string time = Times switch
        {
            { Start: null } => "no time, so each row is one slot",
            { End: null } => $"the time from {Of(Times.Start)}",
            { End.Period: not null } => $"intervals from {Of(Times.Start)}",
            _ => $"intervals from {Of(Times.Start)} {(Times.End.IsDuration ? "lasting" : "to")} {Of(Times.End)}",
        };
        bool hasAssumedScale =
            Times.Start?.Scale is { IsUnix: false } || Times.End is { IsDuration: true, Scale: not null };
        string timeSettings =
            _file.Setting("time-column") + (hasAssumedScale ? $", {_file.Setting("time-format")}" : "");
        string value = column is int read
            ? $"the readings from {_table.Label(read)}"
            : "state 1 within them and 0 between";
        _file.Assume(
            $"Read {Wording.Count(_entity.Rows, "row")}, with {time} ({timeSettings}) and {value} "
                + $"({_file.Setting("column")})."
        );
    }
}
