using AoiiNode.Common;

namespace AoiiNode.PolicyTables.Recordings.Reading;

/// <summary>How the times of the rows fell, before they were sorted and the repeats taken out.</summary>
/// <param name="Passes">How many times the rows go over the same stretch of time; 1 for a file in order.</param>
/// <param name="Conflicts">The rows that had the time of another but a different reading.</param>
/// <param name="AdjacentConflicts">Those among them that came right after that other row.</param>
internal sealed record OrderReport(int Rows, double Passes, int Conflicts, int AdjacentConflicts);

/// <summary>
/// The last step of reading: whether what was read makes sense as one sensor's record, and is fine enough.
/// </summary>
internal static class Plausibility
{
    // Sunlight above the atmosphere is 1,361 W/m2; the edge of a cloud can briefly add to what reaches the ground.
    private const double BrightestWattsPerM2 = 2000;
    private const double DaylightLumensPerWatt = 120;

    // Of the recording's length: enough to sway a fit or a plan.
    private const double WorryingShare = 0.3;

    // A clock change or a hiccup of the logger touches far fewer rows than this.
    private const double SystematicShare = 0.05;
    private const int FewestSystematic = 4;

    // Light that is averaged over more than this blurs dawn and dusk, and so shortens the night.
    private const long CoarsestLightStep = 3 * TimeSpan.TicksPerHour;

    /// <summary>Whether the chosen time explains the rows: each should have a time of its own.</summary>
    /// <param name="timeLabel">The columns of the time, as messages name them.</param>
    public static void CheckTimes(RecordingFile file, Timeline timeline, OrderReport order, string timeLabel)
    {
        bool IsSystematic(int rows) => rows >= Math.Max(FewestSystematic, SystematicShare * order.Rows);
        int times = timeline.Readings.Count;
        string fixHint =
            $"If the time is spread over more columns, list them all in {file.Setting("time-column")}. "
            + $"If the file mixes sensors, choose one with {file.Setting("entity")}, or split the file.";

        // Several rows a second do no harm, but several rows a day under a bare date lose the whole day.
        bool isFolded = IsSystematic(order.Conflicts - order.AdjacentConflicts);
        bool stepMatters = timeline.GapRule.IsSampled && timeline.GapRule.StepTicks > Timeline.DefaultSlotTicks;
        bool mostRowsAreLost = 2 * times <= order.Rows && IsSystematic(order.AdjacentConflicts);
        if (isFolded || (stepMatters && mostRowsAreLost))
        {
            throw file.Error(
                $"the time in {timeLabel} does not tell the rows apart: "
                    + $"{order.Rows:N0} rows have only {times:N0} times, with different readings. {fixHint}"
            );
        }

        // Exports of one sensor that overlap also go over the same time again, but with the very same rows.
        double rowsInOverlap = order.Rows * (1 - (1 / order.Passes));
        bool overlapIsRepeats = order.Rows - times >= rowsInOverlap / 2;
        if (order.Conflicts > 0)
        {
            file.Warn(
                $"{Wording.Count(order.Conflicts, "row")} had the time of another but a different reading; "
                    + "the last counts. "
                    + "If a spreadsheet has cut the times short, use the original. "
                    + $"If the file mixes sensors, choose one with {file.Setting("entity")}."
            );
        }
        else if (order.Passes > 1.25 && !overlapIsRepeats)
        {
            file.Warn(
                $"The rows go over the same stretch of time more than once, and were sorted into one series. {fixHint}"
            );
        }
        else if (order.Rows > times)
        {
            file.Assume($"Left out {Wording.Count(order.Rows - times, "repeated row")}.");
        }
    }

    /// <param name="areMeans">Whether the name of the column says that each reading is a mean over its step.</param>
    public static void CheckStates(RecordingFile file, Timeline timeline, byte[] states, bool areMeans)
    {
        int gaps = states.AsSpan().Count(StateSeries.Gap);
        ReportGaps(file, timeline, gaps, states.Length, "which count for neither state");

        // Up to a slot and a half, the difference is the logger's jitter.
        GapRule rule = timeline.GapRule;
        if (rule.IsSampled && rule.StepTicks > 1.5 * timeline.SlotTicks)
        {
            file.Warn(
                $"The samples are {MessageFormat.Length(rule.StepTicks)} apart and a slot is shorter, "
                    + "so the source may change more often than they show."
            );
        }
        else if (timeline.ShareAtSlowerRate(step => step > 1.5 * timeline.SlotTicks) > WorryingShare)
        {
            file.Warn(
                "Much of it is sampled at a slower rate than the rest, as when old readings are averaged, "
                    + "and changes are missing there. Export only the finer part if you can."
            );
        }
        else if (areMeans && timeline.UsualLengthTicks() > Timeline.DefaultSlotTicks)
        {
            file.Warn(
                $"The readings are means over {MessageFormat.Length(timeline.UsualLengthTicks())}, which hide the "
                    + "changes within that time, so dwell times come out too long. "
                    + "Use the readings themselves if you can."
            );
        }

        ReportLostChanges(file, timeline, states);
    }

    /// <param name="factor">What turns a reading into <paramref name="unit"/>.</param>
    public static void CheckHarvest(
        RecordingFile file,
        Timeline timeline,
        double[] means,
        ValueUnit unit,
        double factor
    )
    {
        double brightest = unit switch
        {
            ValueUnit.WattsPerSquareMetre => BrightestWattsPerM2,
            ValueUnit.Lux => BrightestWattsPerM2 * DaylightLumensPerWatt,
            _ => double.PositiveInfinity,
        };
        CheckLight(file, timeline.Readings.Values, brightest / factor);

        long lengthTicks = timeline.EndTicks - timeline.StartTicks;
        if (!timeline.Readings.HasDates && lengthTicks < TimeSpan.TicksPerHour)
        {
            file.Warn(
                $"It covers only {MessageFormat.Length(lengthTicks)}. If its times are counted in another unit, "
                    + $"or are a spreadsheet's dates, give {file.Setting("time-format")}."
            );
        }

        bool BlursNights(long step) =>
            step > CoarsestLightStep && step > timeline.SlotTicks && !DayShape.IsNeeded(step);
        if (BlursNights(timeline.UsualLengthTicks()) || timeline.ShareAtSlowerRate(BlursNights) > WorryingShare)
        {
            file.Warn(
                $"Many readings are over {MessageFormat.Length(CoarsestLightStep)} apart, "
                    + "too far to show how long the nights are, so the "
                    + "node may run empty sooner than predicted. Use a recording with a reading every hour or less."
            );
        }

        ReportGaps(file, timeline, means.Count(double.IsNaN), means.Length, "which get the mean for their time of day");
    }

    private static void ReportGaps(RecordingFile file, Timeline timeline, int gaps, int slots, string fate)
    {
        if (gaps == slots)
        {
            throw file.Error(
                $"no reading lasts long enough to fill a slot of {MessageFormat.Length(timeline.SlotTicks)}. "
                    + $"Give a shorter {file.Trace.SlotSetting}."
            );
        }

        string report = $"Gaps and missing readings take {gaps:N0} of {slots:N0} slots, {fate}.";
        if (gaps > WorryingShare * slots && timeline.GapRule.IsSampled)
        {
            file.Warn(
                $"{report} If the logger writes a row only when the reading changes, "
                    + $"give {file.Setting("rows", "events")}."
            );
        }
        else if (gaps > 0)
        {
            file.Assume(report);
        }
    }

    private static void ReportLostChanges(RecordingFile file, Timeline timeline, ReadOnlySpan<byte> states)
    {
        int recorded = timeline.Changes;
        int shown = StateSeries.ChangesIn(states);
        int lost = recorded - shown;
        if (lost > 1)
        {
            file.Assume(
                $"{lost:N0} of its {recorded:N0} changes are too brief to show in slots of "
                    + $"{MessageFormat.Length(timeline.SlotTicks)} ({file.Trace.SlotSetting})."
            );
        }
    }

    private static void CheckLight(RecordingFile file, ReadOnlySpan<float> values, double brightest)
    {
        (float least, float most, float previous) = (0, 0, float.NaN);
        (int negative, int rises, int falls) = (0, 0, 0);
        foreach (float value in values)
        {
            if (!float.IsNaN(value))
            {
                least = Math.Min(least, value);
                most = Math.Max(most, value);
                negative += value < 0 ? 1 : 0;
                rises += value > previous ? 1 : 0;
                falls += value < previous ? 1 : 0;
                previous = value;
            }
        }

        // A sensor's offset at night is a percent or so of its peak.
        if (-least > 0.05 * most)
        {
            file.Warn(
                $"Readings as low as {least} were taken as no harvest. "
                    + $"If that marks a missing reading, give it as {file.Setting("missing")}."
            );
        }
        else if (negative > 0)
        {
            file.Assume(
                $"{Wording.Count(negative, "reading")} slightly below zero, as light sensors give at night, "
                    + "counted as zero."
            );
        }

        if (most > brightest)
        {
            file.Warn(
                $"The highest reading, {most}, is more than the sun gives. "
                    + $"Check {file.Setting("unit")}, or give it as {file.Setting("missing")}."
            );
        }

        // Light falls about as often as it rises, while a meter falls only when it is reset, at most once a day.
        const int RisesPerFallOfAMeter = 8;
        const int EnoughRises = 50;
        if (rises > EnoughRises && falls < rises / RisesPerFallOfAMeter)
        {
            file.Warn(
                "The readings hardly ever fall, as on an energy meter. A harvest must be light or power: "
                    + $"check {file.Setting("column")} and {file.Setting("entity")}."
            );
        }
    }
}
