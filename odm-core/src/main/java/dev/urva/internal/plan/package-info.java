/** What a schema or class compiles to. It knows neither how values are cast, checked or stored, nor what kind they are. */
package dev.urva.internal.plan;
