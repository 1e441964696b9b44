using System.Runtime.InteropServices;
using StreamCal.Core;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Matches the feature columns of an events file to a reservoir's by name, and reads them row by row.</summary>
internal sealed class FeatureCells
{
    // A feature that the reservoir lacks this often may well be absent from all of a file's first rows.
    private const double SparseShare = 0.5;

    private readonly EventFile file;
    private readonly Table table;
    private readonly Schema schema;
    private readonly Column?[] sourceOfFeature;
    private readonly List<int> cellsOfSingles = [];
    private readonly List<int> featuresOfSingles = [];
    private readonly List<Column> groups = [];
    private readonly List<string> extras = [];
    private readonly int[] closedColumns;
    private readonly double[] numbers;
    private int matchedColumns;

    public FeatureCells(EventFile file, Schema schema)
    {
        this.file = file;
        this.schema = schema;
        table = file.Table;
        sourceOfFeature = new Column?[schema.Columns.Count];
        numbers = new double[schema.Columns.Count];
        closedColumns =
            [.. Enumerable.Range(0, numbers.Length).Where(at => schema.Features[at] is { Categories: not null, HasOtherValues: false })];
        string[] absent = file.Guard(Match);
        if (absent.Length > 0)
        {
            throw file.Refusal($"The reservoir has the features {Wording.List(absent)}, and this file does not. "
                + (Spelling.Nearest(absent[0], extras) is { } near ? $"Is {Wording.Quote(near)} misspelt? " : "")
                + (file.Settings.Fields.PathOf(FieldMap.Features) is null ? "" : "Check the path of the features in 'fields'. ")
                + "Add them, or list them in 'ignore'.");
        }

        WarnOfColumns();
    }

    public float[] Read()
    {
        MatchNewColumns();
        float[] features = schema.NewFeatures();
        ReadOnlySpan<int> cells = CollectionsMarshal.AsSpan(cellsOfSingles);
        ReadOnlySpan<int> targets = CollectionsMarshal.AsSpan(featuresOfSingles);
        table.ReadPlainNumbers(cells, numbers.AsSpan(0, cells.Length));
        for (int at = 0; at < cells.Length; at++)
        {
            if (double.IsNaN(numbers[at]))
            {
                ReadSingle(features, cells[at], targets[at]);
            }
            else
            {
                schema.Set(features, targets[at], numbers[at]);
            }
        }

        foreach (Column group in groups)
        {
            ReadGroup(features, group);
        }

        foreach (int column in closedColumns)
        {
            if (schema.IsUnseen(features, column))
            {
                WarnOfUnseen(column);
            }
        }

        return features;
    }

    private void ReadSingle(float[] features, int cell, int column)
    {
        if (table.Nested(cell) is { IsEmpty: false } json)
        {
            new FeatureJson(schema, features).ReadCell(schema.Columns.Names[column], json);
        }
        else
        {
            schema.Set(features, column, table[cell], table.Mark);
        }
    }

    private void ReadGroup(float[] features, Column group)
    {
        ReadOnlySpan<byte> json = table.Packed(group.Index);
        if (json.IsEmpty && !Numbers.IsMissing(table[group.Index]))
        {
            json = Numbers.TryParse(table[group.Index], table.Mark, out double number)
                ? System.Text.Encoding.UTF8.GetBytes(FeatureColumn.CategoryOf(number))
                : throw PackedText.NotAList(table[group.Index]).At($"column {Wording.Quote(group.Name)}");
        }

        if (!json.IsEmpty)
        {
            new FeatureJson(schema, features).ReadCell(group.Name, json);
        }
    }

    private void WarnOfUnseen(int column) => file.WarnOnce($"unseen {column}", () =>
    {
        string value = sourceOfFeature[column] is { } source ? $"value {Wording.Quote(table[source.Index])}" : "such value";
        return $"The reservoir's {Wording.Quote(schema.Columns.Names[column])} has no {value}, so it counts as none of them. "
            + "Check its spelling.";
    });

    /// <summary>Matches the columns that the file starts with, and gives the reservoir's features that it lacks.</summary>
    private string[] Match()
    {
        MatchNewColumns();
        Column[] listed = [.. file.Roles.Features.Where(ColumnRoles.IsListedFeature)];
        if (cellsOfSingles.Count < numbers.Length && listed.Length == numbers.Length)
        {
            MatchByPlace(listed);
        }

        bool[] isFound = Array.ConvertAll(sourceOfFeature, source => source is not null);
        if (groups.Count > 0)
        {
            table.Preview(() => groups.ForEach(group => MarkFound(group, isFound)));
        }

        bool mayLeaveOut = table.IsSparse || groups.Count > 0;
        return [.. schema.Features.Where((column, at) => !isFound[at] && !(mayLeaveOut && column.MissingShare > SparseShare))
            .Select(column => column.Name)];
    }

    private void MatchNewColumns()
    {
        IReadOnlyList<Column> given = file.Roles.Features;
        while (matchedColumns < given.Count)
        {
            Column column = given[matchedColumns];
            matchedColumns++;
            int feature = schema.Columns.Find(column.Name);
            if (feature != NameIndex.None)
            {
                MatchSingle(column, feature);
            }
            else if (column.Name == JsonTree.Root || schema.Nested.Contains(column.Name))
            {
                groups.Add(column);
            }
            else
            {
                extras.Add(column.Name);
            }
        }
    }

    private void MatchSingle(Column column, int feature)
    {
        string name = schema.Columns.Names[feature];
        if (sourceOfFeature[feature] is not { } rival)
        {
            cellsOfSingles.Add(column.Index);
            featuresOfSingles.Add(feature);
            sourceOfFeature[feature] = column;
        }
        else if ((rival.Name == name) == (column.Name == name))
        {
            throw ColumnRoles.NamedTwice(name, 2);
        }
        else if (column.Name == name)
        {
            cellsOfSingles[featuresOfSingles.IndexOf(feature)] = column.Index;
            sourceOfFeature[feature] = column;
            extras.Add(rival.Name);
        }
        else
        {
            extras.Add(column.Name);
        }
    }

    private void MatchByPlace(Column[] listed)
    {
        cellsOfSingles.Clear();
        featuresOfSingles.Clear();
        extras.Clear();
        for (int feature = 0; feature < listed.Length; feature++)
        {
            cellsOfSingles.Add(listed[feature].Index);
            featuresOfSingles.Add(feature);
            sourceOfFeature[feature] = listed[feature];
        }
    }

    private void MarkFound(Column group, bool[] isFound)
    {
        try
        {
            ReadOnlySpan<byte> json = table.Packed(group.Index);
            if (group.Name == JsonTree.Root && !JsonText.IsObject(SparkVector.Expand(json)) && !schema.Nested.Contains(group.Name))
            {
                // A list names nothing. Each row is told if its length is wrong.
                Array.Fill(isFound, true, 0, Numbers.IsMissing(table[group.Index]) ? 0 : isFound.Length);
                return;
            }

            JsonTree.Walk(group.Name, json, (name, value) => MarkFound(name, value, isFound));
        }
        catch (Exception error) when (error is InputException || LenientJson.IsSyntaxError(error))
        {
            // The row is rejected when its turn comes.
        }
    }

    private bool MarkFound(string name, ReadOnlySpan<byte> json, bool[] isFound)
    {
        int feature = schema.Columns.Find(name);
        FeatureList? list = schema.Nested.ListOf(name);
        bool isGroup = name == JsonTree.Root || schema.Nested.Contains(name);
        Array.ForEach(list?.Columns ?? [], item => isFound[item] = true);
        if (feature != NameIndex.None)
        {
            isFound[feature] = true;
        }
        else if (!isGroup && file.Roles.IsFeature(name) && extras.Count < Table.PreviewRows && !extras.Contains(name))
        {
            extras.Add(name);
        }

        if (isGroup && JsonText.IsString(json) && JsonText.Unpack(json) is var unpacked && JsonText.IsObject(unpacked))
        {
            JsonTree.Walk(name, unpacked, (inner, value) => MarkFound(inner, value, isFound));
        }

        return isGroup && (list is null || name == JsonTree.Root);
    }

    private void WarnOfColumns()
    {
        // A dump of messages has these beside its features.
        bool isOfMessages = groups.Exists(group => group.Name == JsonTree.Root);
        string[] unused = [.. extras.Where(name => !isOfMessages || name is not ("model" or FieldMap.Version or "set" or "segment"))];
        if (unused.Length > 0)
        {
            file.Warn($"The columns {Wording.List(unused)} are not in the reservoir, and are left out. List them in 'ignore' to say so.");
        }

        var all = new NameIndex([.. table.Columns]);
        foreach (string ignored in file.Settings.Ignore.Where(name => !all.Contains(name)))
        {
            if (Spelling.Nearest(ignored, schema.Columns.Names) is { } used)
            {
                file.Warn($"'ignore' names {Wording.Quote(ignored)}, which is no column here. Did you mean {Wording.Quote(used)}?");
            }
        }
    }
}
