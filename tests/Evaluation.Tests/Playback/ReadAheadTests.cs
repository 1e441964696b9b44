using StreamCal.Evaluation.Playback;
using StreamCal.Formats;

namespace StreamCal.Evaluation.Tests.Playback;

public class ReadAheadTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(1003)]
    public void Every_item_comes_in_order_and_then_the_error(int count)
    {
        IEnumerable<int> source = Enumerable.Range(0, count + 1).Select(at => at < count ? at : throw new InputException("cut short"));
        List<int> seen = [];

        InputException error = Assert.Throws<InputException>(() => seen.AddRange(ReadAhead.Of(source, batchSize: 10)));

        Assert.Equal("cut short", error.Message);
        Assert.Equal(Enumerable.Range(0, count), seen);
    }

    [Fact]
    public void The_reader_stays_a_few_batches_ahead_and_has_closed_its_source_when_the_caller_leaves()
    {
        int read = 0;
        bool isClosed = false;

        Assert.Equal(25, ReadAhead.Of(Endless(), batchSize: 10).Take(25).Count());

        Assert.True(isClosed);
        Assert.InRange(read, 30, 80);

        IEnumerable<int> Endless()
        {
            try
            {
                while (true)
                {
                    yield return ++read;
                }
            }
            finally
            {
                isClosed = true;
            }
        }
    }
}
