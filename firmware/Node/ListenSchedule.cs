using AoiiNode.Core;

namespace AoiiNode.Node
{
    /// <summary>When the node listens after a frame ("Listening" in docs/node.md).</summary>
    internal sealed class ListenSchedule
    {
        private const int HourSeconds = 3600;

        // With the wait for the next frame, this comes to four or five times a day.
        private const int IntervalSeconds = 5 * HourSeconds;
        private const int SteadySupplyIntervalSeconds = HourSeconds / 4;

        // After this long without a frame to ride on, one is sent for the purpose. A retry does not wait.
        private const int PatienceSeconds = HourSeconds;

        // Doubles with each miss, up to the interval.
        private const int FirstRetrySeconds = 5 * 60;

        private const int JitterSlots = 8;

        // After so many misses the monitor or the gateway may have been replaced by one that knows only frames.
        private const int MissesOfAnOlderMonitor = 3;

        // A whole window, with the ESP32 and the receiver on.
        private const int WindowMicrojoules = 50000;

        private readonly BoardSettings _settings;
        private readonly Journal _journal;
        private readonly SlotClock _clock;
        private readonly EnergyGauge _gauge;

        public ListenSchedule(BoardSettings settings, Journal journal, SlotClock clock, EnergyGauge gauge)
        {
            _settings = settings;
            _journal = journal;
            _clock = clock;
            _gauge = gauge;
        }

        /// <summary>Whether the node listens if it sends a frame now.</summary>
        public bool IsDue => SlotsOverdue >= 0 && CanPay;

        /// <summary>
        /// Whether the node may send a frame only to listen after it. During an update it always may.
        /// </summary>
        public bool AllowsOwnFrames { get; set; } = true;

        /// <summary>Whether to send a frame that the table did not ask for, so as to listen after it.</summary>
        public bool NeedsFrame
        {
            get
            {
                bool isUrgent = _journal.MissedReplies > 0 || SlotsOverdue >= _clock.SlotsIn(PatienceSeconds);
                return IsDue && (_journal.IsUpdating || (isUrgent && AllowsOwnFrames));
            }
        }

        private int SlotsOverdue => _journal.Slots - _journal.ListenDueSlot;

        private bool CanPay
        {
            get
            {
                long reportMicrojoules = (long)_settings[Setting.ReportCost] * _settings[Setting.MicrojoulesPerUnit];
                return _gauge.IsReadable && _gauge.Microjoules >= reportMicrojoules + WindowMicrojoules;
            }
        }

        private int IntervalSlots =>
            _clock.SlotsIn(
                _settings[Setting.StoreChannel] == BoardSettings.Absent ? SteadySupplyIntervalSeconds : IntervalSeconds
            );

        /// <summary>The monitor has answered, and nothing is left to do.</summary>
        public void Done() => Set(IntervalSlots, isUpdating: false);

        /// <summary>An update has come further, and goes on at the next wake.</summary>
        public void Continue() => Set(1, isUpdating: true);

        /// <summary>An update waits for the store to fill.</summary>
        public void Pause() => Set(_clock.SlotsIn(PatienceSeconds), isUpdating: false);

        /// <summary>The monitor has a table, but none of it came.</summary>
        public void Stall()
        {
            _journal.IsUpdating = true;
            Retry();

            // Nodes that were powered on together must not all ask in the same slot again.
            _journal.ListenDueSlot += _settings[Setting.NodeId] % JitterSlots;
        }

        /// <summary>No reply came.</summary>
        public void Miss()
        {
            Retry();
            _journal.MonitorReplies &= _journal.MissedReplies < MissesOfAnOlderMonitor;
        }

        private void Retry()
        {
            if (_journal.MissedReplies < Backoff.MaxSetbacks)
            {
                _journal.MissedReplies++;
            }

            int slots = _clock.SlotsIn(FirstRetrySeconds * Backoff.Slots(_journal.MissedReplies, int.MaxValue));
            _journal.ListenDueSlot = _journal.Slots + (slots < IntervalSlots ? slots : IntervalSlots);
            _journal.HasChanged = true;
        }

        private void Set(int slots, bool isUpdating)
        {
            _journal.ListenDueSlot = _journal.Slots + slots;
            _journal.MissedReplies = 0;
            _journal.IsUpdating = isUpdating;
            _journal.HasChanged = true;
        }
    }
}
