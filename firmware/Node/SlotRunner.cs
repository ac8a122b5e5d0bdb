using System;
using AoiiNode.Core;

namespace AoiiNode.Node
{
    /// <summary>
    /// Does the work of one wake: it follows the table where it can, and fails safe where it cannot
    /// ("Failing safe" in docs/node.md). Each Run method gives the slots to sleep.
    /// </summary>
    internal sealed class SlotRunner : INodeIo
    {
        // A fallback report is not sent again when it is lost, so the promise allows for two losses.
        private const int FallbackPeriodsPerHeartbeat = 3;

        // Each attempt to join a network that is not there takes 20 s, and over a tenth of a 10 F store.
        private const int WifiLinkPatience = 2;
        private const int WifiFirstRestSeconds = 15 * 60;

        private readonly BoardSettings _settings;
        private readonly NodeState _state;
        private readonly Journal _journal;
        private readonly Reporter _reporter;
        private readonly EnergyGauge _gauge;
        private readonly Sensor _sensor;
        private readonly TableStore _store;
        private readonly RunningTable _running;
        private readonly Downlink _downlink;
        private readonly HarvestMeter _harvest;
        private readonly ReserveWatch _reserveWatch;
        private readonly WakeLoop _loop;

        public SlotRunner(
            BoardSettings settings,
            NodeState state,
            Journal journal,
            SlotClock clock,
            Reporter reporter,
            IAuthenticator key
        )
        {
            _settings = settings;
            _state = state;
            _journal = journal;
            _reporter = reporter;
            _gauge = new EnergyGauge(settings);
            _sensor = new Sensor(settings);
            _store = new TableStore(journal);
            _running = new RunningTable(state, clock, _store);
            _harvest = new HarvestMeter(settings, journal);
            ListenSchedule schedule = new(settings, journal, clock, _gauge);
            TableUpdater updater = new(settings, key, _store, _running, schedule, _gauge);
            _downlink = new Downlink(settings, journal, clock, reporter, schedule, updater);
            _loop = new WakeLoop(this, settings[Setting.MaxRestSlots])
            {
                BackoffCount = state.BackoffCount,
                UnansweredCount = state.UnansweredCount,
            };
            _reserveWatch = new ReserveWatch(state, _loop, settings[Setting.MaxRestSlots]);

            if (!settings.CountsMicrojoules)
            {
                // A table in the paper's units has planned for every attempt, and must be followed slot by slot.
                _loop.MaxLinkRestSlots = 1;
                schedule.AllowsOwnFrames = false;
            }
            else if (settings.IsOn(Setting.UsesWifi) && settings[Setting.StoreChannel] != BoardSettings.Absent)
            {
                _loop.LinkPatience = WifiLinkPatience;
                _loop.FirstLinkRestSlots = clock.SlotsIn(WifiFirstRestSeconds);
                _loop.MaxLinkRestSlots = settings[Setting.MaxRestSlots];
            }
        }

        /// <summary>
        /// If the last starts died under load, rests first, so that a brown-out loop cannot drain the store.
        /// </summary>
        public int RunAfterReset() =>
            _reporter.FailedStarts > 0 ? Backoff.Slots(_reporter.FailedStarts, _settings[Setting.MaxRestSlots]) : Run();

        /// <summary>
        /// State lost in sleep costs an epoch. The long sleep spares the flash if that happens every time.
        /// </summary>
        public int RunAfterStateLoss()
        {
            _state.PendingStatus |= FrameStatus.WakeFailed;
            return Larger(Run(), _settings[Setting.FallbackSlots]);
        }

        public int Run()
        {
            int slots;
            _journal.Slots += _state.SleptSlots;
            try
            {
                slots = RunAndMeter();
                _reporter.Close();
            }
            catch (Exception)
            {
                _reporter.Close();
                _running.Restart();
                _store.Forget();
                _state.PendingStatus |= FrameStatus.WakeFailed;
                slots = _loop.BackOff();
            }

            _state.BackoffCount = _loop.BackoffCount;
            _state.UnansweredCount = _loop.UnansweredCount;
            return slots;
        }

        public int TakeSample()
        {
            SlotController? controller = _running.Controller;
            _reporter.Prepare();
            _journal.Samples++;
            return _sensor.Read(controller != null && controller.HasSample ? controller.Sample : Sensor.Unknown);
        }

        public Feedback Transmit(int sample, int sampleAge)
        {
            PolicyTable table = _running.Table!;
            FrameStatus status = table.IsAlternating ? FrameStatus.Alternating : FrameStatus.None;
            return Send(sample, sampleAge, status, table.HeartbeatSlots);
        }

        private static int Larger(int first, int second) => first > second ? first : second;

        private int RunAndMeter()
        {
            _gauge.Read();
            int panelMicrowatts = _gauge.IsReadable ? _gauge.MeasuredPanelMicrowatts : SlotController.NoPanel;
            _harvest.AddHalfOf(_state.SleptSlots, panelMicrowatts);
            int slots = _gauge.IsReadable ? RunWithGauge() : RunWithAdcFault();
            _downlink.FinishExchange(_harvest, panelMicrowatts);
            _harvest.AddHalfOf(slots, panelMicrowatts);
            return slots;
        }

        private int RunWithGauge()
        {
            if (WakeLoop.IsBelowReserve(_gauge.Energy))
            {
                return RunBelowReserve();
            }

            return _running.Load() ? RunLoop(_running.Controller) : RunWithoutTable();
        }

        private int RunBelowReserve()
        {
            _state.PendingStatus |= FrameStatus.Reserve;
            if (_reserveWatch.IsStill(_gauge.Millivolts))
            {
                _running.Restart();
                int period = Larger(_settings[Setting.FallbackSlots], _reserveWatch.ReportPeriodSlots);
                return SendFallbackReport(FrameStatus.AdcFault, period);
            }

            bool isRunning = _state.Table == TableHealth.Sound && _running.Load();
            return RunLoop(isRunning ? _running.Controller : null);
        }

        private int RunLoop(SlotController? controller)
        {
            int minuteOfWeek = _journal.Clock.MinuteAt(_journal.Slots);
            int slots = _loop.Run(controller, _state.SleptSlots, _gauge.Energy, _gauge.PanelMicrowatts, minuteOfWeek);
            if (controller != null)
            {
                if (controller.HasSample && _downlink.NeedsFrame)
                {
                    _loop.TakeSteps(controller, NextStep.Transmit);
                }

                controller.Save(_state.Data, 0);
            }

            return slots;
        }

        private int RunWithoutTable()
        {
            int period = _settings[Setting.FallbackSlots];
            if (_gauge.Energy >= _settings[Setting.ReportCost])
            {
                SendFallbackReport(FrameStatus.TableDamaged, period);
            }

            _loop.BackoffCount = 0;
            return period;
        }

        private int RunWithAdcFault()
        {
            _running.Restart();
            int slots = SendFallbackReport(FrameStatus.AdcFault, _settings[Setting.FallbackSlots]);
            _loop.BackoffCount = 0;
            return slots;
        }

        private int SendFallbackReport(FrameStatus reason, int periodSlots)
        {
            Send(TakeSample(), 0, reason, FallbackPeriodsPerHeartbeat * periodSlots);
            return periodSlots;
        }

        private Feedback Send(int sample, int sampleAge, FrameStatus status, int heartbeatSlots) =>
            _downlink.Send(
                new Frame
                {
                    Sample = sample,
                    SampleAge = sampleAge,
                    Status = status,
                    HeartbeatSlots = heartbeatSlots,
                    BatteryPercent = _gauge.Percent,
                    BatteryMillivolts = _gauge.Millivolts,
                }
            );
    }
}
