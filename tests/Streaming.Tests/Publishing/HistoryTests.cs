using StreamCal.Contracts;
using StreamCal.Models.Solving;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Streaming.Tests.Publishing;

public class HistoryTests
{
    private static readonly ThresholdUpdate Update =
        new WindowSolver(Tiny.Model()).Start(TimeProvider.System) with { Status = UpdateStatus.Ok, Time = DateTimeOffset.UnixEpoch };

    [Theory]
    [InlineData(7)]
    [InlineData(200)]
    public void It_reaches_back_a_day_at_any_rate_in_few_points_and_keeps_the_one_bad_update(int secondsApart)
    {
        int updates = 30 * 3600 / secondsApart;

        HistoryPoint[] points = Play(updates, secondsApart, degradedAt: updates / 2);

        Assert.InRange(points.Length, 240, 402);
        Assert.InRange((points[^1].Time - points[0].Time).TotalHours, 24, 25);
        Assert.All(points.Zip(points[1..]), pair => Assert.InRange((pair.Second.Time - pair.First.Time).TotalMinutes, 0.01, 30));
        Assert.Equal(updates / 2, Assert.Single(points, point => point.Status == UpdateStatus.Degraded).Sequence);
    }

    [Fact]
    public void A_worker_that_finds_only_the_last_update_still_has_the_day()
    {
        HistoryPoint[] day = Play(2_000, secondsApart: 60, degradedAt: 1_000);
        byte[] header = HistoryHeader.Write(History.Outline(day, day[^1].Time));
        using var pipeline = new Pipeline();

        pipeline.Get<UpdateBoard>().Post(new()
        {
            Value = (Update with { Sequence = 2_000, Time = day[^1].Time.AddMinutes(1) }).ToJson(),
            Headers = new() { { HistoryHeader.Name, header } },
        });

        HistoryPoint[] known = pipeline.Get<UpdateBoard>().Find("tiny").History;
        Assert.InRange((known[^1].Time - known[0].Time).TotalHours, 24, 25.1);
        Assert.Contains(known, point => point is { Status: UpdateStatus.Degraded, Sequence: 1_000 } && point.Reservoir == Update.Reservoir);
        Assert.InRange(header.Length, 1, 4_000);
    }

    private static HistoryPoint[] Play(int updates, int secondsApart, int degradedAt) => Enumerable.Range(0, updates).Aggregate(
        Array.Empty<HistoryPoint>(),
        (points, at) => History.Add(points, Update with
        {
            Sequence = at,
            Time = Update.Time.AddSeconds(at * secondsApart),
            Status = at == degradedAt ? UpdateStatus.Degraded : UpdateStatus.Ok,
        }));
}
