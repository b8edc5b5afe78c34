namespace Ips.Lang.Choices;

/// <summary>An enum's members as a script writes them: <c>CbpsOver</c> is <c>cbps_over</c>.</summary>
internal static class Choice
{
    public static string Word<T>(this T choice)
        where T : struct, Enum
    {
        string name = choice.ToString();
        IEnumerable<string> letters = name.Select((c, i) => i > 0 && char.IsUpper(c) ? $"_{c}" : $"{c}");
        return string.Concat(letters).ToLowerInvariant();
    }

    public static string[] Words<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), Word);

    /// <summary>The member for a word that has been checked already. With no word, the first.</summary>
    public static T Of<T>(string? word)
        where T : struct, Enum => word is null ? default : Enum.GetValues<T>().First(choice => choice.Word() == word);
}
