using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Worker.Demo;
using StreamCal.Worker.Hosting;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

internal sealed class DemoCommand : Command
{
    private readonly Option<bool> once = new("--once") { Description = "Send at full speed, and exit after the last event" };
    private readonly Option<string> urls = FlagValues.NewUrlsFlag();
    private readonly Terminal terminal;

    public DemoCommand(Terminal terminal)
        : base("demo", "Watch StreamCal follow a drifting stream of real satellite data, with its own broker")
    {
        this.terminal = terminal;
        Add(once);
        Add(urls);
        SetAction(RunAsync);
    }

    private static string FreeUrl()
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, new Uri(ServiceSettings.DefaultUrl).Port);
            listener.Start();
            return ServiceSettings.DefaultUrl;
        }
        catch (SocketException)
        {
            return "http://127.0.0.1:0";
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        bool exitsAtEnd = parsed.GetValue(once);
        var sample = new Sample();
        var settings = new ServiceSettings(new StreamingSettings(new KafkaSettings("", new Dictionary<string, string>())))
        {
            Urls = parsed.Read(urls, FlagValues.Urls, [FreeUrl()]),
        };
        await using var service = new Service(settings, new Catalogue(sample.Model), _ => { });
        await service.StartAsync();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, service.Stopping);
        try
        {
            await new Show(service, sample, terminal).PlayAsync(messagesPerSecond: exitsAtEnd ? 1e6 : 150, stop.Token);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // A fatal error gives its own reason here. Else it was Ctrl-C.
            await service.WaitAsync(stop.Token);
            return exitsAtEnd ? throw new FailureException("The demo was stopped before its last event.") : Cli.Success;
        }

        if (!exitsAtEnd)
        {
            terminal.WriteLine($"\nStill serving at {terminal.Paint(Tone.Bold, service.Urls.First())}. Press Ctrl-C to stop.");
        }

        await service.WaitAsync(exitsAtEnd ? new CancellationToken(canceled: true) : cancellation);
        return Cli.Success;
    }
}
