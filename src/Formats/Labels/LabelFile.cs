using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Labels;

/// <summary>A file of late labels, in any format that events can have: id and label, and perhaps time and set.</summary>
internal sealed class LabelFile
{
    private readonly EventFile file;
    private readonly int labelColumn;
    private readonly int setColumn;

    public LabelFile(InputFile input, ColumnSettings settings, Action<string> warn)
    {
        file = new EventFile(input, settings with { Ignore = [], HoldsLabelsOnly = true }, warn);
        if (file.Roles is not { Id: not null, Label: { } label })
        {
            throw file.Refusal($"A file of labels needs the columns 'id' and 'label', and has {Wording.List(file.Table.Columns)}. "
                + "Rename them, or set 'id-column' and 'label-column'.");
        }

        labelColumn = label;
        setColumn = new NameIndex(file.Table.Columns).Find("set");
    }

    /// <summary>Where the label that was last read is, such as "line 12".</summary>
    public string Place => file.Table.Place;

    /// <summary>The labels in the file's order. A bad row is reported and passed over.</summary>
    public IEnumerable<LateLabel> Read(Action<string> reject) => file.Read(ReadRow, reject);

    private LateLabel ReadRow(EventTags tags)
    {
        string id = tags.Id ?? throw new InputException("The id is missing. Give the id of the label's event.");
        return LateLabel.Of(id, file.ReadLabel(labelColumn), ReadSet(), tags.Time);
    }

    private IReadOnlyList<string>? ReadSet()
    {
        if (setColumn == NameIndex.None || Numbers.IsMissing(file.Table[setColumn]))
        {
            return null;
        }

        ReadOnlySpan<byte> json = file.Table.Packed(setColumn);
        return LateLabel.ReadSet(json) ?? throw LateLabel.NotASet();
    }
}
