using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Formats.Registry;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Registry;

public sealed class SchemaRegistryTests : IDisposable
{
    private const string Secret = "s3cr:t/@";

    private readonly StandInRegistry server = new();
    private readonly ConcurrentQueue<string> warnings = new();
    private readonly TaskCompletionSource<string> firstWarning = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public static TheoryData<string> Names => [.. AvroCase.All.Keys];

    public void Dispose() => server.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_message_from_another_encoder_becomes_its_JSON(string name)
    {
        AvroCase given = AvroCase.All[name];
        server.Register(given.Schema.GetRawText());
        using SchemaRegistry registry = Connect(new(server.Url));

        JsonElement json = JsonElement.Parse(await ToJsonAsync(registry, given.Framed));

        Assert.True(SchemaRegistry.IsFramed(given.Framed));
        Assert.True(JsonElement.DeepEquals(given.Json, json), json.GetRawText());
    }

    [Fact]
    public async Task A_schema_may_evolve_and_each_is_fetched_once()
    {
        AvroCase[] cases = [AvroCase.All["prediction"], AvroCase.All["evolved prediction"]];
        byte[][] messages = [.. cases.Select(each => StandInRegistry.Frame(server.Register(each.Schema.GetRawText()), each.Body))];
        using SchemaRegistry registry = Connect(new(server.Url));
        var sink = new Sink(
            ReadReservoir("x,y,p_crop,p_soil,label\n1,2,1,0,crop\n2,1,0,1,soil").Schema,
            """{"fields":{"id":"request_id","time":"at","features":"request.inputs","probabilities":"response.scores"}}""");

        foreach (byte[] message in messages.Concat(messages))
        {
            sink.Take(await ToJsonAsync(registry, message));
        }

        Assert.Equal(["r1 2026-03-01 12:00:00Z 1.5 NaN | 0.25 0.75", "r1 2026-03-01 12:00:00Z 1.5 2 | 0.25 0.75"], sink.Lines.Distinct());
        Assert.Equal(2, server.Requests);
    }

    [Fact]
    public async Task JSON_loses_its_frame_and_Avro_follows_references()
    {
        int inner = server.Register("""{"type":"record","name":"In","namespace":"n","fields":[{"name":"x","type":"int"}]}""");
        int outer = server.Register("""{"type":"record","name":"Out","fields":[{"name":"in","type":["null","n.In"]}]}""", "AVRO", inner);
        using SchemaRegistry registry = Connect(new(server.Url));

        Assert.Equal("""{"in":{"x":3}}"""u8.ToArray(), await ToJsonAsync(registry, StandInRegistry.Frame(outer, [2, 6])));
        Assert.Equal("{}"u8.ToArray(), await ToJsonAsync(registry, StandInRegistry.Frame(server.Register("{}", "JSON"), "{}"u8)));
    }

    [Theory]
    [InlineData("syntax = \"proto3\";", "PROTOBUF", "is Protobuf")]
    [InlineData("{\"type\":\"nothing\"}", "AVRO", "The Avro schema 1 cannot be read")]
    public async Task A_schema_that_cannot_be_used_is_a_rejection(string schema, string type, string cause)
    {
        using SchemaRegistry registry = Connect(new(server.Url));
        byte[] message = StandInRegistry.Frame(server.Register(schema, type), [2]);

        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => ToJsonAsync(registry, message))).Message);
    }

    [Fact]
    public void Bytes_that_cannot_be_an_id_are_rejected_without_asking()
    {
        using SchemaRegistry registry = Connect(new(server.Url));

        Refuses(() => registry.TryToJson(StandInRegistry.Frame(-1, [2]), out _, out _), "no schema id");
    }

    [Fact]
    public async Task An_unknown_id_is_a_rejection_and_is_asked_for_again_later()
    {
        var clock = new FakeTimeProvider();
        using var registry = new SchemaRegistry(new(server.Url), clock, Assert.Fail);
        byte[] message = StandInRegistry.Frame(1, [2]);

        Assert.Contains("no schema 1", (await Assert.ThrowsAsync<InputException>(() => ToJsonAsync(registry, message))).Message);
        server.Register("\"int\"");
        await Assert.ThrowsAsync<InputException>(() => ToJsonAsync(registry, message));
        clock.Advance(TimeSpan.FromSeconds(6));

        Assert.Equal("1"u8.ToArray(), await ToJsonAsync(registry, message));
    }

    [Fact]
    public async Task A_registry_that_is_down_delays_only_the_schemas_that_are_not_known_yet()
    {
        byte[] known = StandInRegistry.Frame(server.Register("\"int\""), [2]);
        byte[] unknown = StandInRegistry.Frame(server.Register("\"long\""), [4]);
        using SchemaRegistry registry = Connect(new(server.Url));
        await ToJsonAsync(registry, known);

        server.IsDown = true;
        Assert.Contains("does not answer", await DelayOfAsync(registry, unknown));
        Assert.True(registry.TryToJson(known, out _, out _));
        server.IsDown = false;

        Assert.Equal("2"u8.ToArray(), await ToJsonAsync(registry, unknown));
        Assert.Null(registry.Problem);
        Assert.Single(warnings);
    }

    [Fact]
    public async Task A_wrong_path_is_a_delay_though_it_answers_404()
    {
        using SchemaRegistry registry = Connect(new($"{server.Url}/wrong"));

        Assert.Contains("answers 404", await DelayOfAsync(registry, StandInRegistry.Frame(server.Register("\"int\""), [2])));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_password_is_sent_and_never_shown(bool isInUrl)
    {
        server.Credentials = "me:another";
        byte[] message = StandInRegistry.Frame(server.Register("\"int\""), [2]);
        using SchemaRegistry registry = Connect(isInUrl
            ? new(server.Url.Replace("//", $"//me:{Uri.EscapeDataString(Secret)}@"))
            : new(server.Url) { User = "me", Password = Secret + "\n" });

        string problem = await DelayOfAsync(registry, message);
        server.Credentials = $"me:{Secret}";

        Assert.Contains("refuses the user or password", problem);
        Assert.DoesNotContain("s3cr", problem);
        Assert.Equal("1"u8.ToArray(), await ToJsonAsync(registry, message));
    }

    [Fact]
    public async Task TLS_trusts_the_given_authority_and_no_other()
    {
        using X509Certificate2 certificate = NewCertificate(), other = NewCertificate();
        using var secure = new StandInRegistry(certificate);
        using var folder = new TempFolder();
        byte[] message = StandInRegistry.Frame(secure.Register("\"int\""), [2]);
        using SchemaRegistry wary = Connect(new(secure.Url) { CaFile = folder.Write("other.pem", other.ExportCertificatePem()) });
        using SchemaRegistry trusting = Connect(new(secure.Url) { CaFile = folder.Write("ca.pem", certificate.ExportCertificatePem()) });

        Assert.Contains("not trusted", await DelayOfAsync(wary, message));
        Assert.Equal("1"u8.ToArray(), await ToJsonAsync(trusting, message));
    }

    [Fact]
    public void Bad_settings_are_refused_at_once_without_the_URL()
    {
        using var folder = new TempFolder();

        Assert.DoesNotContain("s3cr", Assert.Throws<InputException>(() => Connect(new("me:s3cr@registry"))).Message);
        Refuses(() => Connect(new(server.Url) { CaFile = Path.Combine(folder.Root, "absent.pem") }), "absent.pem", "cannot be read");
        Refuses(() => Connect(new(server.Url) { CaFile = folder.Write("empty.pem", "text") }), "no certificate");
    }

    private static async Task<byte[]> ToJsonAsync(SchemaRegistry registry, byte[] message)
    {
        byte[] json;
        while (!registry.TryToJson(message, out json, out Task wait))
        {
            await wait.WaitAsync(TimeSpan.FromMinutes(1));
        }

        return json;
    }

    private static X509Certificate2 NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Guid.NewGuid()}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));

        // Windows serves TLS only with a key that has been loaded from storage.
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pfx), password: null);
    }

    private SchemaRegistry Connect(RegistrySettings settings) => new(settings, TimeProvider.System, warning =>
    {
        warnings.Enqueue(warning);
        firstWarning.TrySetResult(warning);
    });

    private async Task<string> DelayOfAsync(SchemaRegistry registry, byte[] message)
    {
        Assert.False(registry.TryToJson(message, out _, out _));
        string warning = await firstWarning.Task.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.False(registry.TryToJson(message, out _, out _));
        Assert.Equal(warning, registry.Problem);
        return warning;
    }
}
