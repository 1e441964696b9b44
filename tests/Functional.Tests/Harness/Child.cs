using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>Another process, with all that it prints.</summary>
internal sealed class Child : IDisposable
{
    // A child inherits the sockets of this process's embedded brokers, which then could not drop their connections.
    private const string CloseInherited = """for f in /dev/fd/*; do n=${f##*/}; [ "$n" -gt 2 ] && eval "exec $n>&-"; done; exec "$@" """;

    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];

    public Child(
        string program, IEnumerable<string> args, Dictionary<string, string> environment = null, string folder = "", string input = "")
    {
        string[] line = [.. File.Exists("/bin/bash") ? ["/bin/bash", "-c", CloseInherited, "-"] : Array.Empty<string>(), program, .. args];
        var start = new ProcessStartInfo(line[0], line[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        foreach ((string name, string value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start);
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
    }

    public string Output => string.Join('\n', lines);

    public bool HasExited => process.HasExited;

    /// <summary>What the running process has used so far.</summary>
    public (TimeSpan Processor, long ResidentBytes, long PeakBytes) Usage
    {
        get
        {
            process.Refresh();
            return (process.TotalProcessorTime, process.WorkingSet64, process.PeakWorkingSet64);
        }
    }

    /// <summary>Runs this build's streamcal.dll, or the one at <paramref name="program"/>.</summary>
    public static Child StreamCal(
        IEnumerable<string> args, Dictionary<string, string> environment = null, string input = "", string program = null) =>
        new("dotnet", [program ?? Repository.Built("Worker", "streamcal"), .. args], environment, input: input);

    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return process.ExitCode;
    }

    /// <summary>Waits for the end, and gives the output of a run that must succeed.</summary>
    public async Task<string> SucceedAsync()
    {
        using (this)
        {
            return await ExitCodeAsync() == 0 ? Output : throw new InvalidOperationException($"Exit code {process.ExitCode}:\n{Output}");
        }
    }

    /// <summary>Waits until the output matches, and gives the first group.</summary>
    public async Task<string> PrintsAsync(string pattern)
    {
        await Eventually.True(() => Regex.IsMatch(Output, pattern) || HasExited, $"The process prints '{pattern}'.");
        if (HasExited)
        {
            // This also waits for the last lines.
            await process.WaitForExitAsync();
        }

        Match match = Regex.Match(Output, pattern);
        return match.Success ? match.Groups[1].Value : throw new InvalidOperationException($"It ended early:\n{Output}");
    }

    public Task SignalAsync(string signal) => OperatingSystem.IsWindows()
        ? throw new PlatformNotSupportedException("$XunitDynamicSkip$Windows has no signals.")
        : new Child("/bin/sh", ["-c", $"kill -{signal} {process.Id}"]).SucceedAsync();

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose() => Kill();

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
        {
            lines.Enqueue(line.Data);
        }
    }
}
