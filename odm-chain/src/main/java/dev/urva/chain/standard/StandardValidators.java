package dev.urva.chain.standard;

/**
 * All standard validators. Each takes time linear in its input.
 *
 * @param <R> a chain, or the function itself
 */
public interface StandardValidators<R>
        extends TextValidators<R>,
                NumberValidators<R>,
                NetworkValidators<R>,
                DateValidators<R>,
                EncodingValidators<R>,
                CommerceValidators<R>,
                RegionalValidators<R> {}
