using System.Text.Json.Nodes;

namespace StreamCal.Client.Tests;

public class PackageTests
{
    [Fact]
    public void The_package_lets_its_users_take_a_later_Confluent_Kafka()
    {
        // NuGet copies this range into the package.
        JsonNode restored = JsonNode.Parse(File.ReadAllBytes(Repository.PathOf("artifacts/obj/Client/project.assets.json")));
        JsonNode dependencies = restored["project"]["frameworks"].AsObject().Single().Value["dependencies"];

        Assert.EndsWith(", )", (string)dependencies["Confluent.Kafka"]["version"]);
    }
}
