using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.Monitoring.Receiving;
using AoiiNode.Monitoring.Storage;

namespace AoiiNode.Monitoring.Tests;

public sealed class StationTests : IDisposable
{
    private readonly StationFixture _pc = new();

    private NodeView View => Assert.Single(_pc.Station.Views());

    public void Dispose() => _pc.Dispose();

    [Fact]
    public void StateAndReplayCountersOutlastARestart()
    {
        NodeRecord node = _pc.Enroll();
        _pc.Receive(node.Sends(0, 1));
        _pc.Receive(node.Sends(1, 2));
        _pc.Stop();
        _pc.Now += TimeSpan.FromMinutes(5);
        _pc.Receive(node.Sends(0, 1));
        Assert.Equal((1, Sender.Noon, 1), (View.Estimate, View.State.HeardAt, _pc.Station.Count(Verdict.Stale)));
    }

    [Fact]
    public void AWriteCutAtAnyByteLosesOnlyTheFrameThatWasNotYetAcknowledged()
    {
        NodeRecord node = _pc.Enroll();
        _pc.Receive(node.Sends(1, 1));
        int acknowledged = File.ReadAllBytes(_pc.Folder.StateFile).Length;
        _pc.Receive(node.Sends(0, 2));
        byte[] whole = File.ReadAllBytes(_pc.Folder.StateFile);
        for (int length = acknowledged; length < whole.Length - 1; length++)
        {
            _pc.Stop();
            File.WriteAllBytes(_pc.Folder.StateFile, whole[..length]);
            Assert.Equal(1, View.Estimate);
        }

        Assert.Empty(_pc.Notices);
    }

    [Fact]
    public void ADamagedCounterOnDiskIsReportedAndLocksNobodyOut()
    {
        _pc.CopyFixtures();
        File.WriteAllText(
            _pc.Folder.StateFile,
            File.ReadAllText(_pc.Folder.StateFile).Replace("03000000", "03000070", StringComparison.Ordinal)
        );
        _pc.Receive(Sender.Node().Sends(0, 193, epoch: 3));
        Assert.Equal(0, View.Estimate);
        Assert.Contains("1 damaged line", Assert.Single(_pc.Notices));
    }

    [Fact]
    public void AFrameThatCannotBeStoredIsNotAcknowledged()
    {
        NodeRecord node = _pc.Enroll();
        _pc.Receive(node.Sends(0, 1));
        File.Delete(_pc.Folder.StateFile);
        Directory.CreateDirectory(_pc.Folder.StateFile);
        Assert.Contains("state.jsonl", Assert.Throws<BadInputException>(() => _pc.Receive(node.Sends(1, 2))).Message);
    }

    [Fact]
    public void TheStateFileDoesNotGrowWithTheFrames()
    {
        NodeRecord node = _pc.Enroll();
        foreach (int[] batch in Enumerable.Range(0, 12_000).Chunk(500))
        {
            _pc.Receive([.. batch.Select(sequence => new Arrival(node.Sends(sequence & 1, sequence)))]);
        }

        Assert.InRange(File.ReadLines(_pc.Folder.StateFile).Count(), 2, 4200);
        _pc.Stop();
        Assert.Equal(11_999, View.State.Frame.Sequence);
    }

    [Fact]
    public void TheFilesOfVersionOneOpen()
    {
        _pc.CopyFixtures();
        Assert.Equal(
            ("hall", "occupancy", 1, 0.75, Sender.Noon),
            (View.Node.Name, View.Node.DeviceClass, View.Estimate, View.State.LinkQuality, View.State.HeardAt)
        );
        Assert.Equal(["energy at reserve"], View.Problems);
        _pc.Receive(Sender.Node().Sends(0, 193, epoch: 3));
        Assert.Equal(3, File.ReadAllLines(_pc.Folder.LogFile).Length);
        Assert.Equal(3, _pc.Enroll("shed").Id);
    }

    [Theory]
    [InlineData("nodes.json", "{\"version\": 2, \"nodes\": 7}", "format version 2")]
    [InlineData("state.jsonl", "{\"version\":2}\nwhatever", "format version 2")]
    [InlineData("readings.csv", "entity_id,state,last_changed\nlight.hall,on,2026-03-01\n", "left alone")]
    [InlineData("readings.csv", "my,own,data\n", "left alone")]
    [InlineData("readings.csv", ReadingRows.Header + ",note\n", "left alone")]
    public void AFileThatIsNewerOrForeignIsRefusedAndKept(string name, string text, string expected)
    {
        _pc.CopyFixtures();
        string path = Path.Combine(_pc.Folder.Root, name);
        File.WriteAllText(path, text);
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => _pc.Station).Message);
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Fact]
    public void ASecondMonitorOnOneFolderIsRefused()
    {
        Assert.Empty(_pc.Station.Views());
        Assert.Contains(
            "Another monitor",
            Assert.Throws<BadInputException>(() => new Station(_pc.Folder, null, _pc, _ => { })).Message
        );
    }

    [Fact]
    public void ABoardFlashedAgainIsHeardWithoutARestart()
    {
        _pc.Receive(_pc.Enroll().Sends(0, 900, epoch: 7));
        _pc.Receive(_pc.Enroll().Sends(1, 0));
        Assert.Equal(1, View.Estimate);
    }

    [Fact]
    public void ARegistryDamagedWhileRunningIsReportedOnceAndTheNodesStay()
    {
        NodeRecord node = _pc.Enroll();
        _pc.Receive(node.Sends(0, 1));
        File.WriteAllText(_pc.Folder.RegistryFile, "{");
        _pc.Receive(node.Sends(1, 2));
        _pc.Station.Tick();
        Assert.Equal(1, View.Estimate);
        Assert.Contains("damaged", Assert.Single(_pc.Notices));
    }

    [Fact]
    public void FallingOverdueIsOneChangeAndAnotherNodesEnrolmentIsNone()
    {
        _pc.Receive(_pc.Enroll().Sends(1, 1));
        List<NodeView> changes = [];
        _pc.Station.Changed += changes.Add;
        _pc.Enroll("shed");
        for (int minute = 0; minute < 30; minute++)
        {
            _pc.Now += TimeSpan.FromMinutes(1);
            _pc.Station.Tick();
        }

        _pc.Station.Drain();
        Assert.True(Assert.Single(changes, view => view.Node.Name == "hall").IsOverdue);
    }

    [Fact]
    public void TheLogDatesEachSampleAndMarksASilenceAsAGap()
    {
        NodeRecord node = _pc.Enroll();
        _pc.Receive(node.Sends(1, 1, age: 2), age: TimeSpan.FromSeconds(30));
        _pc.Stop();
        _pc.Now += TimeSpan.FromHours(1);
        _pc.Receive(node.Sends(0, 2, status: FrameStatus.AdcFault));
        Assert.Equal(
            [
                "hall,1,2026-03-01T11:57:30.000Z,2026-03-01T11:59:30.000Z,60,87,4.81,1,1",
                "hall,unavailable,2026-03-01T11:59:30.001Z,,,,,,1",
                "hall,0,2026-03-01T13:00:00.000Z,2026-03-01T13:00:00.000Z,60,,,1,1",
            ],
            File.ReadLines(_pc.Folder.LogFile).Skip(1)
        );
    }

    [Fact]
    public void ANameStaysTextInASpreadsheet()
    {
        _pc.Receive(_pc.Enroll("=SUM(1,\"2\")").Sends(1, 1));
        Assert.StartsWith("\"'=SUM(1,\"\"2\"\")\",1,", File.ReadLines(_pc.Folder.LogFile).Last());
    }

    [Fact]
    public void ALogThatCannotBeWrittenIsReportedOnceAndStopsNothing()
    {
        NodeRecord node = _pc.Enroll();
        _pc.Receive(node.Sends(0, 1));
        File.Delete(_pc.Folder.LogFile);
        Directory.CreateDirectory(_pc.Folder.LogFile);
        Assert.NotNull(_pc.Receive(node.Sends(1, 2)));
        Assert.NotNull(_pc.Receive(node.Sends(0, 3)));
        Assert.Contains("missing from the log", Assert.Single(_pc.Notices));
        Directory.Delete(_pc.Folder.LogFile);
        _pc.Receive(node.Sends(1, 4));
        Assert.Equal(["entity_id", "hall"], File.ReadLines(_pc.Folder.LogFile).Select(line => line.Split(',')[0]));
    }
}
