using System.Text;
using Microsoft.AspNetCore.Http;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Http;

namespace StreamCal.Streaming.Tests.Ingest;

public sealed class MessageIntakeTests
{
    [Fact]
    public void A_post_that_was_let_in_is_still_refused_if_the_producer_has_filled_up_since()
    {
        using var pipeline = new Pipeline();
        Cluster cluster = pipeline.Get<Cluster>();
        cluster.ReportReachable(true);
        cluster.ReportTopics(new TopicLayout(partitions: 1));
        var intake = new MessageIntake(pipeline.Get<InputProducer>(), cluster);
        byte[] body = Encoding.UTF8.GetBytes(Tiny.Event(0, $"\"padding\":\"{new string('x', 900_000)}\","));
        void Post() => intake.SendEvents(new DefaultHttpContext().Request, body, "tiny", Pipeline.Versions(Tiny.Model()));

        var refusal = Assert.Throws<BadHttpRequestException>(() => Enumerable.Range(0, 50).ToList().ForEach(_ => Post()));

        Assert.Equal(503, refusal.StatusCode);
        Assert.Contains("Too many are waiting", refusal.Message);
    }
}
