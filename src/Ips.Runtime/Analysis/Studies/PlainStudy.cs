using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>Each row has one of a few arms.</summary>
internal sealed class PlainStudy : Study
{
    public PlainStudy(ModelPlan plan, Scope scope, IEnumerable<Statement> effects)
        : base(plan)
    {
        Frame = new ModelFrame(Spec, scope, effects, new FrameRules());
        Sample = SurveySample(scope);
        RequireCovariates(scope.Warn);
        RepeatedRows.OfModel(Frame, scope.Table!, scope.Warn);
    }

    public override ModelFrame Frame { get; }

    public override Sample Sample { get; }

    public override WeightFit Fit(KernelCache kernels, Compute compute) =>
        Plan.Method.Fit(Sample, Plan.Options, kernels, compute);

    public override Inquiry Inquire(EffectPlan effect) =>
        effect.Options["curve"] is null ? effect.CompareArms(Plan) : CurveInquiries.OfEffect(effect, Plan);
}
