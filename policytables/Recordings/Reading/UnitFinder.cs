using System.Text.RegularExpressions;

namespace AoiiNode.PolicyTables.Recordings.Reading;

/// <summary>What a file says about the unit of a column.</summary>
/// <param name="Text">The unit as it is written.</param>
/// <param name="Unit">Null if that is not a unit of light or power.</param>
/// <param name="IsStated">False if the unit is only the one that is usual under the column's name.</param>
internal sealed record FileUnit(string Text, MeasuredUnit? Unit, bool IsStated = true)
{
    public static FileUnit? Of(string? text) => text is null ? null : new FileUnit(text, MeasuredUnit.Parse(text));
}

/// <summary>Finds a unit in the words of a file: in a name, or in the lines above the table.</summary>
internal static partial class UnitFinder
{
    // As in "kilowatt hours per square metre per day".
    private const int MostWordsOfAUnit = 7;

    private static readonly (string Unit, string[] Names)[] Usual =
    [
        // The Deutscher Wetterdienst's sums over ten minutes, an hour and a day.
        ("J/cm2", ["gs10", "ds10", "fglberg", "fdlberg", "fgstrahl", "fdstrahl"]),
        ("W/m2", ["gh", "gi", "gbn", "gdh", "gbi", "gdi", "ghi", "dni", "dhi"]),
    ];

    /// <summary>The nearer to the readings a unit is written, the more it counts.</summary>
    public static FileUnit? Find(TableLayout table, EntityProfile entity, ValueField value)
    {
        string name = table.Names[value.Column];
        FileUnit? InLabels(Func<string, FileUnit?> find) =>
            entity.Labels.Select(find).FirstOrDefault(unit => unit?.Unit is not null);
        return FileUnit.Of(value.Units.Common)
            ?? InName(name)
            ?? InLegend(table, value.Column)
            ?? InLabels(InName)
            ?? InPreamble(table, value.Column)
            ?? UsualFor(name)
            ?? InLabels(UsualFor);
    }

    /// <summary>
    /// The unit that a name states, as do "Light (lx)", "power_mw" and "Intensity, lum/ft² (S/N: 1)".
    /// </summary>
    public static FileUnit? InName(string name)
    {
        // In a name that is all capitals, MW is as likely to be mW.
        name = name.Any(char.IsLower) ? name : name.ToLowerInvariant();
        string[] bracketed = [.. Brackets().Matches(name).Select(match => match.Groups[1].Value.Trim()).Reverse()];
        string outside = Brackets().Replace(name, " ");
        string afterComma = outside.Contains(',') ? outside[(outside.LastIndexOf(',') + 1)..].Trim() : "";
        foreach (string text in bracketed.Append(afterComma))
        {
            if ((Known(text) ?? InWords(text).FirstOrDefault() ?? Foreign(text)) is FileUnit unit)
            {
                return unit;
            }
        }

        // Physicists write a quantity over its unit, as in "P/mW".
        string afterSlash = outside[(outside.IndexOf('/') + 1)..].Trim();
        return InWords(outside).FirstOrDefault() ?? (outside.Contains('/') ? Known(afterSlash) : null);
    }

    /// <summary>The unit that goes with a name by convention.</summary>
    public static FileUnit? UsualFor(string name)
    {
        string? unit = Array.Find(Usual, usual => ColumnName.Is(name, usual.Names)).Unit;
        unit ??= ColumnName.Has(name, "lux", "illuminance") ? "lux" : null;
        return unit is null ? null : FileUnit.Of(unit)! with { IsStated = false };
    }

    /// <summary>
    /// The unit in a line above the table that describes the column, as "GHI. Global irradiation (Wh/m2)" does.
    /// </summary>
    public static FileUnit? InLegend(TableLayout table, int column)
    {
        string name = table.Names[column];
        foreach (string line in table.Preamble.Select(line => LineLeader().Replace(line, "")))
        {
            bool startsWithName = name.Length > 0 && line.StartsWith(name, StringComparison.OrdinalIgnoreCase);
            bool describesIt = startsWithName && line[name.Length..] is [' ' or '\t' or ':' or '.' or '=', ..];
            if (
                describesIt
                && !IsHeader(table, line)
                && InName(line[name.Length..].TrimEnd(',', ';', '"', ' ', '\t')) is FileUnit unit
            )
            {
                return unit;
            }
        }

        return null;
    }

    /// <summary>The one unit that the lines above the table mention, unless they give it to another column.</summary>
    public static FileUnit? InPreamble(TableLayout table, int column)
    {
        List<FileUnit> mentioned = [];
        foreach (string line in table.Preamble.Where(line => !IsHeader(table, line)))
        {
            // "Range: 200 klux" and "System size (kW): 4" are facts about the equipment.
            bool saysUnit = ColumnName.Has(line, "unit", "units", "uom", "einheit", "in");
            IEnumerable<FileUnit> units = InWords(Quantity().Replace(line, " "), isSentence: true);
            mentioned.AddRange(units.Where(found => saysUnit || found.Unit!.Base != ValueUnit.Milliwatts));
        }

        if (mentioned.DistinctBy(found => found.Unit).ToArray() is not [FileUnit only])
        {
            return null;
        }

        bool isAnothers = table.Columns.Any(other =>
            other != column && (InName(table.Names[other]) ?? InLegend(table, other))?.Unit == only.Unit
        );
        return isAnothers ? null : only;
    }

    private static bool IsHeader(TableLayout table, string line) =>
        table.HasHeader
        && table.Names.All(name => line.Contains(ColumnName.WithoutUnit(name), StringComparison.Ordinal));

    private static FileUnit? Known(string text) =>
        MeasuredUnit.Parse(text) is MeasuredUnit unit ? new FileUnit(text, unit) : null;

    /// <summary>A unit of something else, such as V or µmol/m²/s, which no name or convention may overrule.</summary>
    private static FileUnit? Foreign(string text) =>
        MeasuredUnit.IsAnyUnit(text) || ForeignUnit().IsMatch(text) ? new FileUnit(text, null) : null;

    /// <summary>The runs of words that spell a unit, the last first, and each as long as it can be.</summary>
    private static IEnumerable<FileUnit> InWords(string text, bool isSentence = false)
    {
        string[] words = WordBreak().Split(text).Where(word => word.Length > 0).ToArray();
        int end = words.Length;
        while (end > 0)
        {
            int start = Math.Max(0, end - MostWordsOfAUnit);
            while (start < end && !SpellsAUnit(words, start, end, isSentence))
            {
                start++;
            }

            if (start < end)
            {
                yield return Known(string.Join(' ', words[start..end]))!;
            }

            end = Math.Min(start, end - 1);
        }
    }

    private static bool SpellsAUnit(string[] words, int start, int end, bool isSentence)
    {
        // A lone letter is no prefix, and is a watt only at the end of a name.
        string first = words[start];
        bool isLonePrefix = first.Length == 1 && first is not ("W" or "w" or "J" or "j");
        bool isStrayLetter = first.Length == 1 && end - start == 1 && end < words.Length && !isSentence;
        if (
            isLonePrefix
            || isStrayLetter
            || MeasuredUnit.Parse(string.Join(' ', words[start..end])) is not MeasuredUnit unit
        )
        {
            return false;
        }

        // "Wh/m2 per step" is still a sum, but the W of "W per kg" is no power.
        bool goesOn = end < words.Length && (words[end] is "per" || words[end].StartsWith('/'));
        return unit.IsSum || !goesOn;
    }

    [GeneratedRegex(@"[(\[]([^()\[\]]*)[)\]]")]
    private static partial Regex Brackets();

    [GeneratedRegex("[\\s,;:=_.\"'()\\[\\]]")]
    private static partial Regex WordBreak();

    /// <summary>A comment mark, a bullet or a number in a list.</summary>
    [GeneratedRegex(@"^[\s#/*""-]*(\d+[.)]\s+)?")]
    private static partial Regex LineLeader();

    /// <summary>A number that stands by itself, and the word after it.</summary>
    [GeneratedRegex(@"(?<![\w^*/-])[\d.-]*\d ?[^\s\d,;]+")]
    private static partial Regex Quantity();

    [GeneratedRegex(@"mol|^(counts?|raw|adc|cd/m.*|[mk]?j|mwh|hours?|c|f|deg ?[cf])$", RegexOptions.IgnoreCase)]
    private static partial Regex ForeignUnit();
}
