using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;

namespace StreamCal.Tests.Support;

/// <summary>
/// A schema registry on loopback with the two routes of Confluent's REST API that a consumer uses: /schemas/ids/{id} and
/// /subjects/{subject}/versions/{version}. As there, 'schemaType' is left out for Avro, and errors have an 'error_code'.
/// </summary>
internal sealed class StandInRegistry : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<string, Dictionary<string, object>> answers = new();
    private readonly X509Certificate2 certificate;
    private int lastId;
    private int requests;

    /// <summary>With a certificate, it speaks TLS.</summary>
    public StandInRegistry(X509Certificate2 certificate = null)
    {
        this.certificate = certificate;
        listener.Start();
        _ = AcceptAsync();
    }

    public string Url => $"{(certificate is null ? "http" : "https")}://{listener.LocalEndpoint}";

    /// <summary>While it is down, it closes each connection without an answer.</summary>
    public bool IsDown { get; set; }

    /// <summary>The "user:password" that it asks for, if any.</summary>
    public string Credentials { get; set; }

    public int Requests => Volatile.Read(ref requests);

    /// <summary>A message in Confluent's framing.</summary>
    public static byte[] Frame(int id, ReadOnlySpan<byte> body)
    {
        byte[] message = [0, 0, 0, 0, 0, .. body];
        BinaryPrimitives.WriteInt32BigEndian(message.AsSpan(1), id);
        return message;
    }

    /// <summary>
    /// Gives the schema the next id, from 1. It is also version 1 of the subject "s" and that id, for others to refer to.
    /// </summary>
    public int Register(string schema, string type = "AVRO", params int[] references)
    {
        int id = Interlocked.Increment(ref lastId);
        Dictionary<string, object> answer = new() { ["schema"] = schema };
        if (type != "AVRO")
        {
            answer["schemaType"] = type;
        }

        if (references.Length > 0)
        {
            answer["references"] = Array.ConvertAll(references, other => new { name = $"s{other}", subject = $"s{other}", version = 1 });
        }

        answers[$"/schemas/ids/{id}"] = answer;
        answers[$"/subjects/s{id}/versions/1"] = new(answer) { ["subject"] = $"s{id}", ["version"] = 1, ["id"] = id };
        return id;
    }

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
            {
                _ = ServeAsync(await listener.AcceptTcpClientAsync());
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or InvalidOperationException)
        {
            // It has been disposed of.
        }
    }

    private async Task ServeAsync(TcpClient connection)
    {
        using (connection)
        {
            try
            {
                await using Stream stream = certificate is null ? connection.GetStream() : new SslStream(connection.GetStream());
                await ((stream as SslStream)?.AuthenticateAsServerAsync(certificate) ?? Task.CompletedTask);
                List<string> request = await ReadRequestAsync(stream);
                Interlocked.Increment(ref requests);
                if (!IsDown && request.Count > 0)
                {
                    await stream.WriteAsync(Answer(request));
                }
            }
            catch (Exception error) when (error is IOException or AuthenticationException)
            {
                // The client has hung up, as it does on a certificate that it does not trust.
            }
        }
    }

    private static async Task<List<string>> ReadRequestAsync(Stream stream)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        List<string> lines = [];
        while (await reader.ReadLineAsync() is { Length: > 0 } line)
        {
            lines.Add(line);
        }

        return lines;
    }

    private byte[] Answer(List<string> request)
    {
        string path = request[0].Split(' ')[1].Split('?')[0];
        bool isAllowed =
            Credentials is null || request.Contains($"Authorization: Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(Credentials))}");
        (int status, object body) = path.Split('/')[1] switch
        {
            _ when !isAllowed => (401, new { error_code = 401, message = "Unauthorized" }),
            _ when answers.TryGetValue(path, out Dictionary<string, object> answer) => (200, answer),
            "schemas" => (404, new { error_code = 40403, message = "Schema not found" }),
            "subjects" => (404, new { error_code = 40401, message = "Subject not found" }),
            _ => (404, (object)new { error_code = 404, message = "HTTP 404 Not Found" }),
        };
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(body);
        string head = $"HTTP/1.1 {status} {(HttpStatusCode)status}\r\nContent-Type: application/vnd.schemaregistry.v1+json\r\n"
            + $"Content-Length: {json.Length}\r\nConnection: close\r\n\r\n";
        return [.. Encoding.ASCII.GetBytes(head), .. json];
    }
}
