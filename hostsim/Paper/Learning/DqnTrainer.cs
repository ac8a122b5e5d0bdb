using System.Numerics.Tensors;
using AoiiNode.Core;
using AoiiNode.HostSim.Baselines;
using AoiiNode.HostSim.Simulation;
using AoiiNode.HostSim.World;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Solving;

namespace AoiiNode.HostSim.Learning;

/// <summary>Deep Q-learning on the belief MDP.</summary>
/// <remarks>
/// The paper sets the input, the layers, the learning rate and the first three constants below. All else is our choice.
/// The cost is the exact, uncapped expected AoII, and the loss is the squared error. Actions that are unaffordable or
/// needless are masked, when acting and in the target. Each episode copies the target network and goes on from a random
/// battery level; no state is terminal. Feedback is perfect in training, and no checkpoint is picked by its score.
/// </remarks>
internal sealed class DqnTrainer
{
    // The paper's settings.
    private const int StepsPerEpisode = 400;
    private const float Discount = 0.99f;
    private const int BatchSize = 64;

    // Most of a default training, so that early experience is not forgotten.
    private const int MemorySteps = 100_000;

    // The running mean of the cost follows about this many episodes, slowly enough to keep the targets steady.
    private const int MeanCostEpisodes = 50;

    // Exploration falls from 1 to its final value within the first share of the episodes; the weights of the last are
    // averaged.
    private const double FinalExploration = 0.1;
    private const double ExploringShare = 0.25;
    private const double AveragedShare = 0.25;

    private readonly Model _model;
    private readonly Rng _rng;
    private readonly HostNode _node;
    private readonly BeliefState _state;
    private readonly QNetwork _online;
    private readonly QNetwork _target;
    private readonly QNetwork _gradient;
    private readonly NetworkPass _actingPass;
    private readonly NetworkPass _onlinePass;
    private readonly NetworkPass _targetPass;
    private readonly RmsProp _optimiser;
    private readonly ReplayMemory _memory;
    private readonly Transition[] _batch = new Transition[BatchSize];
    private readonly float[] _nextInput;
    private float _meanCost;

    private DqnTrainer(Model model, long seed)
    {
        _model = model;
        _rng = new Rng(seed, RandomUse.Learning);

        // A world of its own, so that no network is scored on slots that it has learnt from.
        _node = new HostNode(new PaperWorld(model), (long)_rng.NextBits());
        _state = new BeliefState(model);
        _state.Observe(_node.Step(SlotAction.Sample));

        int inputs = BeliefState.InputCount(model);
        _online = QNetwork.Random(inputs, _rng);
        _target = new QNetwork(inputs);
        _gradient = new QNetwork(inputs);
        _actingPass = new NetworkPass(_online, rows: 1);
        _onlinePass = new NetworkPass(_online, BatchSize);
        _targetPass = new NetworkPass(_online, BatchSize);
        _optimiser = new RmsProp(_online.Parameters.Length);
        _memory = new ReplayMemory(MemorySteps, inputs);
        _nextInput = new float[inputs];
    }

    /// <summary>
    /// Gives the mean of the weights over the last episodes, which is steadier than the last of them.
    /// </summary>
    public static QNetwork Train(Model model, int episodes, long seed, SolveOptions options)
    {
        var trainer = new DqnTrainer(model, seed);
        var mean = new QNetwork(trainer._online.InputCount);
        int averagedEpisodes = (int)Math.Ceiling(AveragedShare * episodes);
        for (int episode = 0; episode < episodes; episode++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            double exploration = Math.Max(FinalExploration, 1 - (episode / (ExploringShare * episodes)));

            // The first episode only fills the replay memory.
            double aoii = trainer.RunEpisode(exploration, learns: episode > 0);
            trainer._meanCost += ((float)aoii - trainer._meanCost) / Math.Min(episode + 1, MeanCostEpisodes);
            if (episode >= episodes - averagedEpisodes)
            {
                TensorPrimitives.Add(mean.Parameters, trainer._online.Parameters, mean.Parameters);
            }

            options.Report(
                $"Training: episode {episode + 1} of {episodes}, AoII {aoii:0.000} while exploring",
                (episode + 1.0) / episodes
            );
        }

        TensorPrimitives.Divide(mean.Parameters, averagedEpisodes, mean.Parameters);
        return mean;
    }

    private double RunEpisode(double exploration, bool learns)
    {
        _online.Parameters.CopyTo(_target.Parameters, 0);
        _node.Battery = _rng.NextBelow(_model.Battery + 1);
        double total = 0;
        for (int step = 0; step < StepsPerEpisode; step++)
        {
            total += Act(exploration);
            if (learns)
            {
                Learn();
            }
        }

        return total / StepsPerEpisode;
    }

    private double Act(double exploration)
    {
        double cost = _state.ExpectedAoii(_node.MonitorAgrees);
        int allowed = _state.Allowed(_node.Battery, _node.MonitorAgrees);
        _state.WriteTo(_actingPass.Input(0), _node.Battery, _node.MonitorAgrees);
        int action;
        if (_rng.Chance(exploration))
        {
            do
            {
                action = _rng.NextBelow(QNetwork.ActionCount);
            } while (!QNetwork.IsAllowed(action, allowed));
        }
        else
        {
            _actingPass.Forward(_online);
            action = QNetwork.Best(_actingPass.Output(0), allowed);
        }

        _state.Observe(_node.Step((SlotAction)action));
        _state.WriteTo(_nextInput, _node.Battery, _node.MonitorAgrees);
        int nextAllowed = _state.Allowed(_node.Battery, _node.MonitorAgrees);
        _memory.Add(_actingPass.Input(0), new Transition(action, (float)cost, nextAllowed), _nextInput);
        return cost;
    }

    private void Learn()
    {
        for (int row = 0; row < BatchSize; row++)
        {
            _batch[row] = _memory.Draw(_rng, _onlinePass.Input(row), _targetPass.Input(row));
        }

        _onlinePass.Forward(_online);
        _targetPass.Forward(_target);
        for (int row = 0; row < BatchSize; row++)
        {
            (int action, float cost, int nextAllowed) = _batch[row];
            ReadOnlySpan<float> next = _targetPass.Output(row);

            // A constant taken from every cost changes no policy. Without it the network would
            // have to tell actions apart by hundredths on top of a hundred times the average AoII.
            float target = cost - _meanCost + (Discount * next[QNetwork.Best(next, nextAllowed)]);
            Span<float> error = _onlinePass.OutputError(row);
            error.Clear();
            error[action] = (_onlinePass.Output(row)[action] - target) / BatchSize;
        }

        _onlinePass.Backward(_online, _gradient);
        _optimiser.Step(_online, _gradient);
    }
}
