//! The stable codes of the messages that analysis gives.

use crate::diagnostic::Severity;

macro_rules! codes {
    ($($severity:ident { $($variant:ident = $text:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code {
            $($($variant,)*)*
        }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            pub const fn text(self) -> &'static str {
                match self {
                    $($(Self::$variant => $text,)*)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $($(Self::$variant)|* => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Error {
        MissingImport = "missing-import",
        UnknownName = "unknown-name",
        IndexOutOfRange = "index-out-of-range",
        DuplicateName = "duplicate-name",
        WrongKind = "wrong-kind",
        MisplacedRange = "misplaced-range",
        InvalidIndex = "invalid-index",
        CyclicConstant = "cyclic-constant",
        NotConstant = "not-constant",
        DivisionByZero = "division-by-zero",
        MissingUnit = "missing-unit",
        UnknownUnit = "unknown-unit",
        WrongDimension = "wrong-dimension",
        Nonlinear = "nonlinear",
        MisplacedSpeed = "misplaced-speed",
        MisplacedVisit = "misplaced-visit",
        MisplacedDelay = "misplaced-delay",
        EmptyDomain = "empty-domain",
        NegativeDuration = "negative-duration",
        InvalidValue = "invalid-value",
        GivenTwice = "given-twice",
        IncompleteSegment = "incomplete-segment",
        SegmentToItself = "segment-to-itself",
        TransitionAtBoundary = "transition-at-boundary",
        SegmentNotAtNode = "segment-not-at-node",
        MoveToItself = "move-to-itself",
        RepeatedMove = "repeated-move",
        JunctionWithoutTransition = "junction-without-transition",
        MixedPlace = "mixed-place",
        FacingElsewhere = "facing-elsewhere",
        ClosedBoundary = "closed-boundary",
        BackwardClosure = "backward-closure",
        NoConnection = "no-connection",
        StartNotBoundary = "start-not-boundary",
        BoundaryInConnection = "boundary-in-connection",
        ImpossibleReversal = "impossible-reversal",
        OneRate = "one-rate",
        BrakingUnknown = "braking-unknown",
        CyclicCopy = "cyclic-copy",
        MoveNotAllowed = "move-not-allowed",
        NoRoute = "no-route",
        TrainTooLong = "train-too-long",
        UnsupportedComparison = "unsupported-comparison",
        ImpossibleVisit = "impossible-visit",
        AmbiguousVisit = "ambiguous-visit",
        InvalidCount = "invalid-count",
        NegativeCost = "negative-cost",
        Infeasible = "infeasible",
        TooManyDeclarations = "too-many-declarations",
        TooManyIterations = "too-many-iterations",
        ModelTooLarge = "model-too-large",
        NumberTooLarge = "number-too-large",
        RoutesTooLarge = "routes-too-large",
    }
    Warning {
        UnusedParameter = "unused-parameter",
        UnusedConstant = "unused-constant",
        UnconnectedNode = "unconnected-node",
        WaitWithoutStop = "wait-without-stop",
        IneffectiveDuration = "ineffective-duration",
        UnmeetableConstraint = "unmeetable-constraint",
        ClockTimeAsDuration = "clock-time-as-duration",
        PastMidnight = "past-midnight",
        ImpossibleAlternative = "impossible-alternative",
        TimeCutShort = "time-cut-short",
        EntersPastStop = "enters-past-stop",
        IdleSignal = "idle-signal",
        LargeSupplement = "large-supplement",
        TooManyMessages = "too-many-messages",
    }
}
