using Confluent.Kafka;
using StreamCal.Contracts;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>Accounts for every message of a run, from the topics alone.</summary>
internal sealed class Audit(TestCluster cluster, TempFolder models, IReadOnlyList<ModelPlan> plans)
{
    // An update without new events puts the sequence one ahead of the count. Further events bring the two level again.
    private const int ClosingEvents = 150;

    // Shifts are published to four places. Sums in another order differ by rounding.
    private const double ShiftTolerance = 1.01e-4, ThresholdTolerance = 1e-5;

    /// <summary>Ends the traffic, waits for the running workers to finish it, and compares them with an undisturbed worker.</summary>
    /// <param name="traffic">What wrote the input.</param>
    /// <param name="program">The undisturbed worker's streamcal.dll. Default: this build's.</param>
    public async Task<List<Check>> RunAsync(Traffic traffic, string program = null)
    {
        traffic.Send(ClosingEvents);
        traffic.SendLate();
        await traffic.FlushAsync();
        var log = new InputLog(cluster);
        Dictionary<string, ThresholdUpdate> updates = await FinalUpdatesAsync(cluster, log);

        using TestCluster undisturbed = cluster.SecondDeployment();
        await undisturbed.StartWorkerAsync(program, models.Root, ["--checkpoint-interval", "1s"]);
        Dictionary<string, ThresholdUpdate> references = await FinalUpdatesAsync(undisturbed, log);

        IEnumerable<string> notStored = traffic.Acknowledged.Where(value => !log.Values.Contains(value));
        return
        [
            Check.None("Every acknowledged message is on the input topic", notStored, traffic.Acknowledged.Count),
            .. plans.SelectMany(plan => CheckModel(plan, log, updates.GetValueOrDefault(plan.Name), references[plan.Name])),
            .. CheckRejections(log),
        ];
    }

    /// <summary>For runs with no frozen worker and no retried write, either of which may leave a late update on the topic.</summary>
    public Check SequencesGrow()
    {
        List<ThresholdUpdate> updates = cluster.ReadUpdates();
        IEnumerable<string> steps = updates.GroupBy(update => update.Model)
            .SelectMany(model => model.Zip(model.Skip(1)))
            .Where(pair => pair.Second.Sequence <= pair.First.Sequence)
            .Select(pair => $"{pair.First.Model} went from {pair.First.Sequence} to {pair.Second.Sequence}");
        return Check.None("Each update's sequence passes the one before", steps, updates.Count);
    }

    private static int LabelsIn(ThresholdUpdate update) => update?.Levels[0].Measured?.Labels ?? 0;

    private static IEnumerable<Check> CheckModel(ModelPlan plan, InputLog log, ThresholdUpdate update, ThresholdUpdate reference)
    {
        int events = log.EventsOf(plan.Name);
        yield return Check.Equal($"{plan.Name} counts each event once", events, update?.Sequence ?? 0);
        yield return Check.Equal($"{plan.Name} has its whole window", Math.Min(events, plan.Window), update?.Window.Size ?? 0);
        if (plan.HasLateLabels)
        {
            yield return Check.Equal($"{plan.Name} counts each label once", log.LabelsOf(plan.Name), LabelsIn(update));
        }

        if (plan.HoldsEveryEvent && update is not null)
        {
            yield return CheckAgreement(plan, update, reference);
        }
    }

    /// <summary>The means of the features show a loss that a double count hides. Labels correct a threshold by their order.</summary>
    private static Check CheckAgreement(ModelPlan plan, ThresholdUpdate update, ThresholdUpdate reference)
    {
        static double[] Shifts(ThresholdUpdate each) => [.. each.Drift.Features.OrderBy(shift => shift.Name).Select(shift => shift.Shift)];

        double? threshold = update.Levels[0].Threshold;
        double? expected = reference.Levels[0].Threshold;
        double shiftGap = Shifts(update).Zip(Shifts(reference), (one, other) => Math.Abs(one - other)).Max();
        bool sameThreshold = plan.HasLateLabels || Math.Abs((threshold - expected) ?? 1) <= ThresholdTolerance;
        return new(
            $"{plan.Name} agrees with an undisturbed run",
            sameThreshold && shiftGap <= ShiftTolerance,
            $"thresholds {threshold:F6} and {expected:F6}, feature means {shiftGap:F4} apart");
    }

    private IEnumerable<Check> CheckRejections(InputLog log)
    {
        // A crash can reject a message twice. A KServe half that the broker stored twice has no partner, but is not yet given up.
        Dictionary<string, string> reasons = [];
        foreach (Message<byte[], byte[]> message in cluster.ReadAll(cluster.Topics.Rejected))
        {
            string origin = $"{message.Header("streamcal-partition")}/{message.Header("streamcal-offset")}";
            reasons[origin] = message.Header("streamcal-reason");
        }

        yield return Check.None("Every bad message is rejected", log.BadOrigins.Except(reasons.Keys), log.BadOrigins.Count);
        IEnumerable<string> good = reasons.Where(each => !log.BadOrigins.Contains(each.Key)).Select(each => $"{each.Key}: {each.Value}");
        yield return Check.None("Every rejected message is bad", good, reasons.Count);
    }

    /// <summary>Each model's last update on the topic, which is the one that compaction keeps.</summary>
    private async Task<Dictionary<string, ThresholdUpdate>> FinalUpdatesAsync(TestCluster deployment, InputLog log)
    {
        await deployment.DrainedAsync();
        Dictionary<string, ThresholdUpdate> last = [];
        using IConsumer<byte[], byte[]> consumer = deployment.Follow(deployment.Topics.Thresholds);
        bool IsFinished(ModelPlan plan) => last.TryGetValue(plan.Name, out ThresholdUpdate update)
            && update.Sequence >= log.EventsOf(plan.Name)
            && LabelsIn(update) >= log.LabelsOf(plan.Name);

        // All is read by now, so only the last solves are to come. They are given long only while a count is short.
        while (true)
        {
            TimeSpan quiet = TimeSpan.FromSeconds(plans.All(IsFinished) ? 3 : 30);
            if (consumer.Consume(quiet) is not { } record)
            {
                return last;
            }

            if (record.Message is { Value: not null } message)
            {
                ThresholdUpdate update = ThresholdUpdate.FromJson(message.Value);
                last[update.Model] = update;
            }
        }
    }
}
