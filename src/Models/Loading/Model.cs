using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Reservoirs;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;

namespace StreamCal.Models.Loading;

/// <summary>A reservoir with settings that are known to suit it. A reload makes a new one.</summary>
internal sealed class Model
{
    // It never solves, and so holds no memory of its own.
    private readonly Calibrator sizing;

    private Model(string name, Reservoir reservoir, Schema schema, ModelSettings settings)
    {
        Name = name;
        Reservoir = reservoir;
        Schema = schema;
        Settings = settings;
        sizing = NewCalibrator();
        sizing.CheckWindowSize(settings.Window ?? 1);
        Method = sizing.Method;
        MaxWindow = sizing.MaxWindow;
        ClassNameBytes = reservoir.Classes.Sum(each => (long)JsonEncodedText.Encode(each).EncodedUtf8Bytes.Length);
        Revision = Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(reservoir.Hash + settings.Given)));
    }

    public string Name { get; }

    public Reservoir Reservoir { get; }

    public Schema Schema { get; }

    public ModelSettings Settings { get; }

    /// <summary>Differs between two loads of a model whose updates could differ.</summary>
    public string Revision { get; }

    public ReservoirSignature Signature => field ??= ReservoirSignature.Of(Reservoir);

    /// <summary>What the names of the classes take in an update's JSON.</summary>
    public long ClassNameBytes { get; }

    public Method Method { get; }

    public string MethodName => Method.ToString().ToLowerInvariant();

    public int MaxWindow { get; }

    public int Window => Settings.Window ?? Math.Min(ModelSettings.ServiceWindow, MaxWindow);

    public int MinEvents => Math.Min(Settings.MinEvents, Window);

    public bool NeedsLabels => Method == Method.Supervised;

    public static Model Read(string name, InputFile file, ModelSettings settings)
    {
        (Reservoir reservoir, Schema schema) = ReservoirFile.Read(file, settings.Columns);
        try
        {
            return new Model(name, reservoir, schema, settings);
        }
        catch (CalibrationException error)
        {
            throw new InputException(error.Message).At($"Settings for {file.Name}");
        }
    }

    public Model With(ModelSettings settings) => new(Name, Reservoir, Schema, settings);

    /// <summary>About the most memory that a solve of so many events takes.</summary>
    public long SolveBytes(int events) => sizing.EstimateBytes(events);

    public Calibrator NewCalibrator() => new(Reservoir, Settings.For(Reservoir));
}
