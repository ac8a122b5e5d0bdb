namespace AoiiNode.Cli.Support;

/// <summary>Writes a command for PowerShell on Windows, and for a POSIX shell elsewhere.</summary>
internal static class ShellText
{
    private const string Indent = "  ";

    private static string Continuation => OperatingSystem.IsWindows() ? " `" : @" \";

    /// <summary>A long command goes on in further lines, in the shell's own way. No word is broken.</summary>
    public static string Of(IEnumerable<string> words)
    {
        List<string> lines = [];
        foreach (string word in words.Select(Quoted))
        {
            if (lines.Count == 0)
            {
                lines.Add(Indent + word);
            }
            else if ($"{lines[^1]} {word}{Continuation}".Length <= TextLayout.Columns)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(Indent + Indent + word);
            }
        }

        return string.Join(Continuation + '\n', lines);
    }

    private static string Quoted(string word)
    {
        static bool IsPlain(char letter) =>
            char.IsAsciiLetterOrDigit(letter) || "-_./:".Contains(letter) || letter == Path.DirectorySeparatorChar;

        if (word.Length > 0 && word.All(IsPlain))
        {
            return word;
        }

        string escapedQuote = OperatingSystem.IsWindows() ? "''" : @"'\''";
        return $"'{word.Replace("'", escapedQuote, StringComparison.Ordinal)}'";
    }
}
