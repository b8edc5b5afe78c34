using Ips.Runtime.Scripting.Running;

namespace Ips.Tests.CommandLine;

public sealed class PromptTests
{
    [Theory]
    [InlineData("let a = normal() + absent")]
    [InlineData("csharp { Random.NextDouble(); throw new Exception(); }")]
    [InlineData("csharp { held.NextDouble(); throw new Exception(); }")]
    public void A_failed_statement_leaves_the_random_stream_where_it_was(string failing) =>
        Assert.Equal(DrawsAfter(null), DrawsAfter(failing));

    private static string DrawsAfter(string? failing)
    {
        using var output = new StringWriter();
        using var session = new InteractiveSession(
            new ScriptOptions { AllowCSharp = true },
            new RunOptions { Output = output }
        );
        Assert.Empty(session.Submit("data rows(3) | seed=4\ncsharp { var held = Random; }", default));
        if (failing is not null)
        {
            Assert.NotEmpty(session.Submit(failing, default));
        }

        Assert.Empty(
            session.Submit("let b = normal()\ncsharp { Print(Data[\"b\"][0]); Print(held.NextDouble()); }", default)
        );
        return output.ToString();
    }
}
