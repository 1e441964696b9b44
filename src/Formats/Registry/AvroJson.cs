using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Avro;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Registry;

/// <summary>
/// Writes an Avro value as the plain JSON that its producer would have logged: a union is just its value, and a time is ISO 8601.
/// </summary>
internal ref partial struct AvroJson
{
    /// <summary>The limit of a message. Items can take no bytes at all in Avro, so this is also what ends a hostile count.</summary>
    public const int MaxJsonBytes = 1_000_000;

    private const int MaxDecimalBytes = 64;

    private const string LogicalType = "streamcal.logicalType";

    private readonly Utf8JsonWriter json;
    private AvroReader avro;

    private AvroJson(ReadOnlySpan<byte> body, Utf8JsonWriter json)
    {
        avro = new AvroReader(body);
        this.json = json;
    }

    /// <summary>
    /// Apache.Avro refuses a whole schema for one logical type that it finds invalid, such as a UUID in 16 bytes. The specification
    /// says to read on. So it is shown logical types under another name, as plain properties.
    /// </summary>
    public static Schema ParseSchema(string text, SchemaNames? known = null) =>
        Schema.Parse(LogicalTypeKey().Replace(text, $"\"{LogicalType}\":"), known ?? new SchemaNames())
        ?? throw new AvroException("Its type is none of Avro's");

    public static byte[] Convert(ReadOnlySpan<byte> body, Schema schema)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer, LenientJson.WriterOptions);
        var converter = new AvroJson(body, json);
        converter.Write(schema);
        converter.CheckSize(more: 0);
        json.Flush();
        return converter.avro.IsAtEnd ? buffer.WrittenSpan.ToArray() : throw AvroReader.Mismatch("bytes are left over");
    }

    [GeneratedRegex(@"""logicalType""\s*:")]
    private static partial Regex LogicalTypeKey();

    private static long? UnitsPerSecond(string? logicalType) => logicalType switch
    {
        "timestamp-millis" or "local-timestamp-millis" => 1_000,
        "timestamp-micros" or "local-timestamp-micros" => 1_000_000,
        "timestamp-nanos" or "local-timestamp-nanos" => 1_000_000_000,
        _ => null,
    };

    private readonly void CheckSize(long more)
    {
        if (more > MaxJsonBytes - json.BytesCommitted - json.BytesPending)
        {
            throw new InputException($"As JSON, the Avro message is past the limit of {MaxJsonBytes:N0} bytes. Send smaller messages.");
        }
    }

    private void Write(Schema schema)
    {
        CheckSize(more: 0);
        if (schema is RecordSchema or ArraySchema or MapSchema && json.CurrentDepth >= LenientJson.MaxDepth)
        {
            throw LenientJson.TooDeep();
        }

        switch (schema)
        {
            case null:
                // The parser gives no schema, and no error, for {"type":"unknown"}.
                throw AvroReader.Mismatch("the schema names a type that it does not define");
            case RecordSchema record:
                WriteRecord(record);
                break;
            case UnionSchema union:
                Write(union[avro.ReadIndex(union.Count)]);
                break;
            case ArraySchema array:
                json.WriteStartArray();
                WriteItems(array.ItemSchema, hasKeys: false);
                json.WriteEndArray();
                break;
            case MapSchema map:
                json.WriteStartObject();
                WriteItems(map.ValueSchema, hasKeys: true);
                json.WriteEndObject();
                break;
            case EnumSchema symbols:
                json.WriteStringValue(symbols[avro.ReadIndex(symbols.Count)]);
                break;
            default:
                WriteScalar(schema);
                break;
        }
    }

    private void WriteRecord(RecordSchema record)
    {
        json.WriteStartObject();
        foreach (Field field in record.Fields)
        {
            json.WritePropertyName(field.Name);
            Write(field.Schema);
        }

        json.WriteEndObject();
    }

    private void WriteItems(Schema schema, bool hasKeys)
    {
        for (long count = avro.ReadBlockCount(); count > 0; count = avro.ReadBlockCount())
        {
            // Each item makes at least a byte, so a hostile count is refused before any is written.
            CheckSize(more: count);
            for (long item = 0; item < count; item++)
            {
                if (hasKeys)
                {
                    json.WritePropertyName(avro.ReadString());
                }

                Write(schema);
            }
        }
    }

    /// <summary>
    /// As the specification asks, a logical type that is unknown, or sits on the wrong type, is read as the type under it.
    /// </summary>
    private void WriteScalar(Schema schema)
    {
        switch (schema.GetProperty(LogicalType)?.Trim('"'), schema.Tag)
        {
            case ("decimal", Schema.Type.Bytes or Schema.Type.Fixed):
                ReadOnlySpan<byte> bytes = ReadBytes(schema);
                int scale = int.TryParse(schema.GetProperty("scale"), CultureInfo.InvariantCulture, out int given) ? given : 0;
                json.WriteRawValue(bytes.Length <= MaxDecimalBytes ? BinaryText.OfDecimal(new BigInteger(bytes, isBigEndian: true), scale)
                    : throw AvroReader.Mismatch("a decimal is too long"));
                break;
            case ("uuid", Schema.Type.Fixed) when schema is FixedSchema { Size: 16 }:
                json.WriteStringValue(BinaryText.OfUuid(ReadBytes(schema)));
                break;
            case ("date", Schema.Type.Int):
                json.WriteStringValue(BinaryText.OfDate(avro.ReadInt()));
                break;
            case (var name, Schema.Type.Long) when UnitsPerSecond(name) is { } units:
                json.WriteStringValue(BinaryText.OfTime(avro.ReadLong(), units));
                break;
            default:
                WritePrimitive(schema);
                break;
        }
    }

    private void WritePrimitive(Schema schema)
    {
        switch (schema.Tag)
        {
            case Schema.Type.Null:
                json.WriteNullValue();
                break;
            case Schema.Type.Boolean:
                json.WriteBooleanValue(avro.ReadBoolean());
                break;
            case Schema.Type.Int:
                json.WriteNumberValue(avro.ReadInt());
                break;
            case Schema.Type.Long:
                json.WriteNumberValue(avro.ReadLong());
                break;
            case Schema.Type.Float:
                WriteReal(avro.ReadFloat());
                break;
            case Schema.Type.Double:
                WriteReal(avro.ReadDouble());
                break;
            case Schema.Type.String:
                json.WriteStringValue(avro.ReadString());
                break;
            default:
                json.WriteStringValue(BinaryText.OfBytes(ReadBytes(schema)));
                break;
        }
    }

    /// <summary>JSON has no NaN or infinity, so they become the strings that Python's bare words do.</summary>
    private readonly void WriteReal<T>(T value)
        where T : IFloatingPointIeee754<T>, IUtf8SpanFormattable
    {
        Span<byte> text = stackalloc byte[32];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        if (T.IsFinite(value))
        {
            json.WriteRawValue(text[..length], skipInputValidation: true);
        }
        else
        {
            json.WriteStringValue(text[..length]);
        }
    }

    private ReadOnlySpan<byte> ReadBytes(Schema schema) => schema is FixedSchema sized ? avro.ReadFixed(sized.Size) : avro.ReadBytes();
}
