using System.Text;
using StreamCal.Formats;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Tests.Ingest;

public class AddressingTests
{
    [Theory]
    [InlineData("red green", """{"features":[],"model":"red"}""", "green", "red")]
    [InlineData("red green", "{}", "green", "green")]
    [InlineData("red green", "not JSON", "green", "green")]
    [InlineData("red", "{}", "customer-7", "red")]
    [InlineData("red@1 red@2", "{}", "customer-7", "red")]
    [InlineData("red@1 green", "{}", "red@1", "red")]
    public void The_body_names_the_model_else_the_key_else_the_only_one(string models, string body, string key, string found) =>
        Assert.Equal(found, Find(models, body, key).Name);

    [Theory]
    [InlineData("red green", "{}", "names no model")]
    [InlineData("red green", "not JSON", "breaks at byte")]
    [InlineData("red", """{"model":"read"}""", "no model 'read'. Did you mean 'red'?")]
    public void A_message_for_no_known_model_is_rejected(string models, string body, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Find(models, body, "customer-7")).Message);

    [Fact]
    public void A_message_past_the_limit_is_rejected_unread() =>
        Assert.Contains(
            "past the limit", Assert.Throws<InputException>(() => Find("red", new string(' ', Arrival.MaxBytes), "red")).Message);

    private static ModelVersions Find(string models, string body, string key)
    {
        Arrival arrival = Tiny.Arrival(body, 0) with { Key = Encoding.UTF8.GetBytes(key) };
        Addressing.CheckSize(arrival);
        return Addressing.Find(arrival, new Catalogue([.. models.Split(' ').Select(name => Tiny.Model(name: name))]).View);
    }
}
