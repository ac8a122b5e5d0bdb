using AoiiNode.HostSim.Insight;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace AoiiNode.Cli.Charts;

/// <summary>A stretch of a run in four lanes over one time axis: source, estimate, energy and actions.</summary>
/// <param name="timePerSlot">A slot's length in the unit of <paramref name="timeTitle"/>.</param>
internal sealed class TimelineChart(
    IReadOnlyList<Moment> moments,
    string timeTitle,
    double timePerSlot,
    string energyTitle,
    double capacity
) : Chart
{
    /// <summary>The shade of the slots in which the estimate is wrong.</summary>
    public static readonly OxyColor Wrong = OxyColor.Parse("#F6D9A0");

    private const string Actions = "actions";

    // Marks closer together than this share of the stretch would fall on one pixel.
    private const double Resolution = 1e-3;

    // With more slots than this, thick marks would run into each other.
    private const int MaxSlotsForThickMarks = 500;

    // An error of minutes in a stretch of days would otherwise hide behind the estimate's line.
    private const double LeastShadePixels = 5;

    // In rows, which leaves a gap between the marks of neighbouring rows.
    private const double MarkHalfHeight = 0.35;

    // An axis needs some range, even for a store that holds nothing.
    private const double LeastCapacity = 1e-6;

    private static readonly (string Name, OxyColor Colour, Func<Moment, bool> Happened)[] ActionRows =
    [
        ("lost", Palette.Vermilion, moment => moment.Sent && !moment.Delivered),
        ("arrived", Palette.Ink, moment => moment.Delivered),
        ("sample", Palette.Blue, moment => moment.Sampled),
    ];

    protected override void Draw(PlotModel plot)
    {
        plot.Axes.Add(
            Styled(
                new LinearAxis { Minimum = 0, Maximum = moments.Count * timePerSlot },
                AxisPosition.Bottom,
                timeTitle
            )
        );

        // Each lane takes a share of the chart's height, counted from the bottom.
        LinearAxis source = AddLane(plot, "source", bottom: 0.85, top: 1, full: 1, Palette.Ink, moment =>
            moment.Source
        );
        LinearAxis estimate = AddLane(plot, "estimate", bottom: 0.64, top: 0.79, full: 1, Palette.Blue, moment =>
            moment.Estimate
        );
        source.MajorStep = 1;
        estimate.MajorStep = 1;
        double fullStore = Math.Max(capacity, LeastCapacity);
        AddLane(plot, energyTitle, bottom: 0.24, top: 0.58, fullStore, Palette.Ink, moment => moment.Energy);
        ShadeWrongSlots(plot);
        AddActionLane(plot);
    }

    private void AddActionLane(PlotModel plot)
    {
        // The axis reaches 0.6 of a row past the first and the last, so that their marks are whole.
        var actions = new LinearAxis
        {
            Key = Actions,
            StartPosition = 0,
            EndPosition = 0.19,
            Minimum = -0.6,
            Maximum = ActionRows.Length - 0.4,
            MajorStep = 1,
        };
        actions.LabelFormatter = row => ActionRows[(int)Math.Round(row)].Name;
        plot.Axes.Add(Styled(actions, AxisPosition.Left, null));
        foreach ((int row, (_, OxyColor colour, Func<Moment, bool> happened)) in ActionRows.Index())
        {
            var ticks = new LineSeries
            {
                YAxisKey = Actions,
                Color = colour,
                StrokeThickness = moments.Count > MaxSlotsForThickMarks ? 1 : 2,
            };
            IEnumerable<int> markedSlots = Enumerable
                .Range(0, moments.Count)
                .Where(slot => happened(moments[slot]))
                .DistinctBy(slot => (int)(slot / Resolution / moments.Count));
            foreach (int slot in markedSlots)
            {
                double time = (slot + 0.5) * timePerSlot;
                ticks.Points.AddRange([
                    new DataPoint(time, row - MarkHalfHeight),
                    new DataPoint(time, row + MarkHalfHeight),
                    DataPoint.Undefined,
                ]);
            }

            plot.Series.Add(ticks);
        }
    }

    private LinearAxis AddLane(
        PlotModel plot,
        string title,
        double bottom,
        double top,
        double full,
        OxyColor colour,
        Func<Moment, double> valueOf
    )
    {
        // A margin of a tenth at each end keeps the line clear of the next lane.
        var axis = new LinearAxis
        {
            Key = title,
            StartPosition = bottom,
            EndPosition = top,
            Minimum = Math.Min(0, moments.Min(valueOf)) - (0.1 * full),
            Maximum = 1.1 * full,
        };
        plot.Axes.Add(Styled(axis, AxisPosition.Left, title));
        var steps = new LineSeries
        {
            YAxisKey = title,
            Color = colour,
            StrokeThickness = 1.5,
            MinimumSegmentLength = 0.5,
        };
        foreach ((int from, int to) in RunsOf(valueOf))
        {
            steps.Points.AddRange([
                new DataPoint(from * timePerSlot, valueOf(moments[from])),
                new DataPoint(to * timePerSlot, valueOf(moments[from])),
            ]);
        }

        plot.Series.Add(steps);
        return axis;
    }

    private void ShadeWrongSlots(PlotModel plot)
    {
        IEnumerable<(int From, int To)> wrongRuns = RunsOf(moment => moment.Source ^ moment.Estimate)
            .Where(run => moments[run.From].Source != moments[run.From].Estimate);
        foreach ((int from, int to) in wrongRuns)
        {
            plot.Annotations.Add(
                new RectangleAnnotation
                {
                    YAxisKey = "estimate",
                    MinimumX = from * timePerSlot,
                    MaximumX = to * timePerSlot,
                    Fill = Wrong,
                    Stroke = Wrong,
                    StrokeThickness = moments.Count > MaxSlotsForThickMarks ? LeastShadePixels : 0,
                    Layer = AnnotationLayer.BelowSeries,
                }
            );
        }
    }

    private IEnumerable<(int From, int To)> RunsOf(Func<Moment, double> valueOf)
    {
        bool StartsRun(int slot) => slot == 0 || valueOf(moments[slot]) != valueOf(moments[slot - 1]);
        int[] starts = [.. Enumerable.Range(0, moments.Count).Where(StartsRun), moments.Count];
        return starts.Zip(starts.Skip(1));
    }
}
